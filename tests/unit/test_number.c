#include "check.h"

#include "base/number.h"
#include "base/random.h"

#include <string.h>

static void assert_reads_back(double value) {
    char digits[NUMBER_SIZE];
    const int length = number_format(value, digits);
    assert_int_equal(length, strlen(digits));
    assert_near(strtod(digits, NULL), value, 0);
}

TEST(any_double_reads_back) {
    random_stream r = random_start(1, 0);
    for (int i = 0; i < 200000; i++) {
        assert_reads_back(ldexp(random_unit(&r) - 0.5, random_below(&r, 110) - 50));
    }
    for (int exponent = -1074; exponent < 1024; exponent++) { /* where the spacing changes */
        assert_reads_back(ldexp(1, exponent));
        assert_reads_back(nextafter(ldexp(1, exponent), 0));
    }
    for (int exponent = -12; exponent < 17; exponent++) {
        assert_reads_back(nextafter(pow(10, exponent), 0));
        assert_reads_back(nextafter(pow(10, exponent), HUGE_VAL));
    }
}

TEST(short_decimals_stay_short) {
    static const char *const samples[] = {
        "0", "0.1", "-0.85", "12", "1500", "0.000125", "100000000000000", "4.6", "1e+20"};
    for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
        char digits[NUMBER_SIZE];
        number_format(strtod(samples[i], NULL), digits);
        assert_string_equal(digits, samples[i]);
    }
}

TEST(only_finite_decimals_parse) {
    static const char *const refused[] = {"",     " ",   "nan", "inf", "1e999",
                                          "0x10", "1,5", "1 2", "3mm", "-"};
    double value = 0;
    for (size_t i = 0; i < sizeof refused / sizeof *refused; i++) {
        assert_false(number_parse(refused[i], &value));
    }
    assert_true(number_parse(" +.5e1 ", &value));
    assert_near(value, 5, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(any_double_reads_back),
                                       cmocka_unit_test(short_decimals_stay_short),
                                       cmocka_unit_test(only_finite_decimals_parse)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
