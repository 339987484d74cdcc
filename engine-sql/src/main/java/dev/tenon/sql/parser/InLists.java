package dev.tenon.sql.parser;

import dev.tenon.sql.parser.grammar.QueryGrammarConstants;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Follows a statement's tokens, to tell where an item of a list that is tested for equality starts.
 */
final class InLists {
  /** The tokens that lead up to such a list, with the bracket that opens it. */
  private static final int[][] OPENINGS = {
    {QueryGrammarConstants.IN, QueryGrammarConstants.LPAREN},
    {
      QueryGrammarConstants.EQ,
      QueryGrammarConstants.ANY,
      QueryGrammarConstants.LPAREN,
      QueryGrammarConstants.ARRAY,
      QueryGrammarConstants.LBRACKET
    },
    {
      QueryGrammarConstants.NE,
      QueryGrammarConstants.ALL,
      QueryGrammarConstants.LPAREN,
      QueryGrammarConstants.ARRAY,
      QueryGrammarConstants.LBRACKET
    }
  };

  private final int[] latest = new int[5];

  /** For each open bracket, whether it holds such a list. */
  private final BitSet lists = new BitSet();

  private int depth;

  void see(int kind) {
    System.arraycopy(latest, 1, latest, 0, latest.length - 1);
    latest[latest.length - 1] = kind;
    switch (kind) {
      case QueryGrammarConstants.LPAREN, QueryGrammarConstants.LBRACKET ->
          lists.set(++depth, opensList());
      case QueryGrammarConstants.RPAREN, QueryGrammarConstants.RBRACKET ->
          depth = Math.max(0, depth - 1);
      case QueryGrammarConstants.SELECT,
          QueryGrammarConstants.VALUES,
          QueryGrammarConstants.WITH,
          QueryGrammarConstants.ORDER ->
          lists.clear(depth);
      default -> {}
    }
  }

  private boolean opensList() {
    for (int[] opening : OPENINGS) {
      if (Arrays.equals(
          opening, 0, opening.length, latest, latest.length - opening.length, latest.length)) {
        return true;
      }
    }
    return false;
  }

  boolean atItem() {
    int last = latest[latest.length - 1];
    return lists.get(depth)
        && (last == QueryGrammarConstants.COMMA
            || last == QueryGrammarConstants.LPAREN
            || last == QueryGrammarConstants.LBRACKET);
  }
}
