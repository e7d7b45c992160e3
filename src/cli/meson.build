cli_sources = files(
  'arguments.c', 'common.c', 'evaluate.c', 'field.c', 'main.c', 'merge.c', 'optimize.c',
  'study.c', 'sweep.c', 'winding.c',
)
