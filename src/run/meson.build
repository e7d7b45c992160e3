sources += files(
  'destination.c', 'merge.c', 'optimize.c', 'pace.c', 'stream.c', 'sweep.c',
)
