sources += files(
  'context.c', 'design.c', 'export.c', 'problem.c', 'result.c', 'study.c',
)
