sources += files(
  'local.c', 'moves.c', 'sampling.c', 'search.c', 'spread.c', 'tree.c',
)
