/* cmocka, and a comparison of doubles that says what differed. */
#ifndef FLX_TESTS_CHECK_H
#define FLX_TESTS_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

/* Unlike cmocka's assertions, the analyser can see that this one does not return. */
#define require(condition)                                                                         \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fail_msg("%s", #condition);                                                            \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

static inline void check_near(double value, double expected, double tolerance, const char *what,
                              const char *file, int line) {
    if (!(fabs(value - expected) <= tolerance)) {
        print_error("%s is %.12g, not %.12g within %.3g\n", what, value, expected, tolerance);
        _fail(file, line);
    }
}

#define assert_near(value, expected, tolerance)                                                    \
    check_near(value, expected, tolerance, #value, __FILE__, __LINE__)

#define TEST(name) static void name(void **unused __attribute__((unused)))

#endif
