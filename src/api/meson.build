sources += files(
  'context.c', 'design.c', 'problem.c', 'result.c', 'study.c',
)
