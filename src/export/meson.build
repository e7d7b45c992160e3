sources += files(
  'drawing.c', 'dxf.c', 'export.c', 'femm.c', 'getdp_geometry.c', 'getdp_problem.c', 'plan.c',
  'process.c', 'solves.c', 'steel.c', 'svg.c', 'tables.c', 'verify.c',
)
