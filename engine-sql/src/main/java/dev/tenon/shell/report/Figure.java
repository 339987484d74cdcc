package dev.tenon.shell.report;

/** A picture, and the numbers behind it. */
public sealed interface Figure permits Chart, TileMap {
  String title();

  /** A whole SVG document, which may also stand inside a page. */
  String svg();

  Grid data();
}
