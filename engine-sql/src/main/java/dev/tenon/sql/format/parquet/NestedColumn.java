package dev.tenon.sql.format.parquet;

import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.text.Json;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.json.JsonVectors;
import java.util.List;
import org.apache.parquet.format.ColumnChunk;

/**
 * A list, a map or a struct, put together as JSON from its leaves' levels (Melnik and others,
 * "Dremel", 2010). Whatever is absent has one entry in each leaf below it.
 */
final class NestedColumn implements ColumnReader {
  private final Field root;
  private final List<Cursor> cursors;
  private final StringBuilder json = new StringBuilder();

  /** The current entry of one leaf. */
  private static final class Cursor {
    final Field field;
    final LeafReader leaf;
    final Vector values;
    int entries;
    int entry;
    int value;

    Cursor(PageReader pages, Field field) {
      this.field = field;
      this.leaf = new LeafReader(pages, field);
      this.values = leaf.newVector();
    }

    void load() {
      if (entry == entries) {
        entries = leaf.available();
        leaf.readValues(leaf.readLevels(entries, true), values, false);
        entry = 0;
        value = 0;
        Cancellation.poll();
      }
    }

    int definition() {
      load();
      return field.definition() == 0 ? 0 : leaf.definitions[entry];
    }

    boolean repeatsAt(int level) {
      if (entry == entries && !leaf.hasMore()) {
        return false;
      }
      load();
      return leaf.repetitions[entry] == level;
    }

    void advance() {
      value += definition() == field.definition() ? 1 : 0;
      entry++;
    }
  }

  NestedColumn(PageReader pages, Field root) {
    this.root = root;
    this.cursors = root.leaves().stream().map(leaf -> new Cursor(pages, leaf)).toList();
  }

  @Override
  public void open(List<ColumnChunk> chunks) {
    for (Cursor cursor : cursors) {
      cursor.leaf.open(chunks.get(cursor.field.firstLeaf()));
      cursor.entry = cursor.entries;
    }
  }

  @Override
  public void skip(long rows) {
    for (long row = 0; row < rows; row++) {
      json.setLength(0);
      value(root);
    }
  }

  @Override
  public void read(int rows, Vector target) {
    target.reset(rows);
    for (int row = 0; row < rows; row++) {
      boolean absent = !root.isRepeated() && isAbsent(root);
      json.setLength(0);
      value(root);
      Values.set(target, row, absent ? null : json.toString());
    }
  }

  private Cursor first(Field field) {
    return cursors.get(field.firstLeaf() - root.firstLeaf());
  }

  private boolean isAbsent(Field field) {
    return first(field).definition() < field.definition();
  }

  private void passAbsent(Field field) {
    for (int leaf = field.firstLeaf(); leaf < field.endLeaf(); leaf++) {
      cursors.get(leaf - root.firstLeaf()).advance();
    }
  }

  /** Writes all that a field has within one instance of its parent. */
  private void value(Field field) {
    if (field.isRepeated()) {
      repeat(field, '[', () -> instance(field), ']');
    } else if (isAbsent(field)) {
      json.append("null");
      passAbsent(field);
    } else {
      instance(field);
    }
  }

  private void repeat(Field repeated, char open, Runnable each, char close) {
    json.append(open);
    if (isAbsent(repeated)) {
      passAbsent(repeated);
    } else {
      each.run();
      while (first(repeated).repeatsAt(repeated.repetition())) {
        json.append(',');
        each.run();
        Text.checkLength(json.length());
      }
    }
    json.append(close);
  }

  /** Writes a field that is present. */
  private void instance(Field field) {
    if (field.isLeaf()) {
      Cursor cursor = first(field);
      Damage.require(
          cursor.definition() == field.definition(), "it is damaged; its leaves' levels disagree");
      json.append(JsonVectors.format(cursor.values, cursor.value));
      cursor.advance();
    } else if (field.isMap() && field.children().get(0).children().size() == 2) {
      Field pair = field.children().get(0);
      repeat(pair, '{', () -> member(pair), '}');
    } else if (field.isList() || field.isMap()) {
      Field repeated = field.children().get(0);
      repeat(
          repeated,
          '[',
          wrapsElement(field, repeated)
              ? () -> value(repeated.children().get(0))
              : () -> instance(repeated),
          ']');
    } else {
      char before = '{';
      for (Field child : field.children()) {
        json.append(before).append(Json.quote(child.name())).append(':');
        value(child);
        before = ',';
      }
      json.append('}');
    }
  }

  /** Older writers made the repeated field the element itself. The format's rules tell which. */
  private static boolean wrapsElement(Field list, Field repeated) {
    return repeated.children().size() == 1
        && !repeated.children().get(0).isRepeated()
        && !repeated.name().equals("array")
        && !repeated.name().equals(list.name() + "_tuple");
  }

  /** A key that is no string becomes the string of its JSON. */
  private void member(Field pair) {
    int start = json.length();
    value(pair.children().get(0));
    if (json.charAt(start) != '"') {
      json.replace(start, json.length(), Json.quote(json.substring(start)));
    }
    json.append(':');
    value(pair.children().get(1));
  }
}
