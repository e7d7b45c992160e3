/* The page before its data and after, as embed.py joins it from the files under page/. Each ends
 * with a NUL, and both are empty in a build that lacks the plotting library. */
#ifndef FLX_REPORT_PAGE_H
#define FLX_REPORT_PAGE_H

extern const unsigned char page_head[], page_tail[];

#endif
