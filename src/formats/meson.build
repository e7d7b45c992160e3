sources += files(
  'checkpoint.c', 'document.c', 'encoding.c', 'evaluation.c', 'field_result.c', 'json.c',
  'json_read.c', 'problem_lists.c', 'problem_read.c', 'problem_study.c', 'problem_write.c',
  'study_result.c', 'winding_result.c',
)
