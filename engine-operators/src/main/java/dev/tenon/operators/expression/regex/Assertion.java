package dev.tenon.operators.expression.regex;

/** A test of a place between two characters. */
enum Assertion {
  TEXT_START,
  TEXT_END,
  LINE_START,
  LINE_END,
  WORD_BOUNDARY,
  NOT_WORD_BOUNDARY;

  /** What an assertion can tell about one side of a place. */
  enum Side {
    OTHER,
    WORD,
    NEWLINE,
    EDGE;

    /** Its place among the constants, which takes two bits. */
    @SuppressWarnings("EnumOrdinal")
    long bits() {
      return ordinal();
    }

    /** Takes a code point, or any byte of one. */
    static Side of(int code) {
      return code == '\n' ? NEWLINE : CodePoints.WORD.contains(code) ? WORD : OTHER;
    }
  }

  boolean holds(Side before, Side after) {
    return switch (this) {
      case TEXT_START -> before == Side.EDGE;
      case TEXT_END -> after == Side.EDGE;
      case LINE_START -> before == Side.EDGE || before == Side.NEWLINE;
      case LINE_END -> after == Side.EDGE || after == Side.NEWLINE;
      case WORD_BOUNDARY -> (before == Side.WORD) != (after == Side.WORD);
      case NOT_WORD_BOUNDARY -> (before == Side.WORD) == (after == Side.WORD);
    };
  }
}
