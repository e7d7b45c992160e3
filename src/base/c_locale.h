/* Runs a stretch of code in the C locale, on this thread alone. */
#ifndef FLX_BASE_C_LOCALE_H
#define FLX_BASE_C_LOCALE_H

#include <locale.h>

typedef struct {
    locale_t plain, previous;
} c_locale;

static inline c_locale c_locale_enter(void) {
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return (c_locale){plain, uselocale(plain)};
}

static inline void c_locale_leave(c_locale locale) {
    uselocale(locale.previous);
    if (locale.plain) {
        freelocale(locale.plain);
    }
}

#endif
