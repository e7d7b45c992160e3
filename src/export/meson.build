sources += files(
  '../machine/outline.c', '../machine/outline_pen.c',
  'export.c', 'getdp_geometry.c', 'getdp_problem.c', 'plan.c', 'process.c', 'solves.c',
  'steel.c', 'verify.c',
)
