sources += files(
  'arena.c', 'error.c', 'file.c', 'number.c', 'text.c',
)
