package dev.tenon.shell;

/** The ways in which results are printed. */
enum Format {
  TABLE,
  CSV,
  JSON,
  MARKDOWN
}
