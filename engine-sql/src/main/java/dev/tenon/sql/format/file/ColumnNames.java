package dev.tenon.sql.format.file;

import com.google.common.base.CharMatcher;
import java.text.Normalizer;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The names in a file, as SQL is most easily written. */
public final class ColumnNames {
  private ColumnNames() {}

  /** A name in lower case, with underscores for spaces. */
  public static String asIdentifier(String name) {
    return CharMatcher.whitespace()
        .trimAndCollapseFrom(Normalizer.normalize(name, Normalizer.Form.NFC), '_')
        .toLowerCase(Locale.ROOT);
  }

  /** The same for a file's names, with numbers that make them all differ. */
  public static List<String> asIdentifiers(List<String> given) {
    return distinct(given.stream().map(ColumnNames::asIdentifier).toList());
  }

  /** Numbers the names that are empty or repeated. */
  public static List<String> distinct(List<String> given) {
    Set<String> names = new LinkedHashSet<>();
    for (String own : given) {
      String wanted = own.isEmpty() ? "column" + (names.size() + 1) : own;
      String name = wanted;
      for (int number = 2; !names.add(name); number++) {
        name = wanted + "_" + number;
      }
    }
    return List.copyOf(names);
  }
}
