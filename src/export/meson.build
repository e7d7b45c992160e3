sources += files(
  '../machine/outline.c', '../machine/outline_pen.c',
  'drawing.c', 'dxf.c', 'femm.c', 'svg.c', 'tables.c', 'export.c', 'getdp_geometry.c', 'getdp_problem.c', 'plan.c', 'process.c', 'solves.c',
  'steel.c', 'verify.c',
)
