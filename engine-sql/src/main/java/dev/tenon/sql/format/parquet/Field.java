package dev.tenon.sql.format.parquet;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.SchemaElement;

/**
 * A node of a file's schema.
 *
 * @param definition the definition level at which it is present
 * @param repetition the repetition level at which it repeats
 * @param firstLeaf the number of the first column chunk below it
 * @param endLeaf the number after the last
 */
@SuppressWarnings("NullAway") // Thrift marks even its required fields as nullable.
record Field(
    SchemaElement element,
    List<Field> children,
    int definition,
    int repetition,
    int firstLeaf,
    int endLeaf) {
  private static final int MAX_DEPTH = 100;

  /** The root of a schema that is listed depth first. */
  static Field root(List<SchemaElement> elements) {
    Iterator<SchemaElement> rest = elements.iterator();
    Field root = read(rest, 0, 0, 0, 0);
    Damage.require(!rest.hasNext() && !root.isLeaf(), "its schema is damaged, or has no column");
    return root;
  }

  private static Field read(
      Iterator<SchemaElement> rest,
      int depth,
      int outerDefinition,
      int outerRepetition,
      int firstLeaf) {
    if (depth > MAX_DEPTH) {
      throw new TenonException(
          SqlState.LIMIT_EXCEEDED, "a schema may be nested at most " + MAX_DEPTH + " deep");
    }
    Damage.require(rest.hasNext(), "its schema is cut short");
    SchemaElement element = rest.next();
    FieldRepetitionType kind =
        depth == 0 ? FieldRepetitionType.REQUIRED : element.getRepetition_type();
    Damage.require(
        kind != null && (depth == 0 || element.getNum_children() > 0 || element.isSetType()),
        "its schema is damaged at the field " + element.getName());
    int definition = outerDefinition + (kind == FieldRepetitionType.REQUIRED ? 0 : 1);
    int repetition = outerRepetition + (kind == FieldRepetitionType.REPEATED ? 1 : 0);
    List<Field> children = new ArrayList<>();
    int nextLeaf = firstLeaf;
    while (children.size() < element.getNum_children()) {
      Field child = read(rest, depth + 1, definition, repetition, nextLeaf);
      children.add(child);
      nextLeaf = child.endLeaf;
    }
    return new Field(
        element,
        children,
        definition,
        repetition,
        firstLeaf,
        children.isEmpty() ? firstLeaf + 1 : nextLeaf);
  }

  String name() {
    return element.getName();
  }

  boolean isLeaf() {
    return children.isEmpty();
  }

  boolean isRepeated() {
    return element.getRepetition_type() == FieldRepetitionType.REPEATED;
  }

  /** Whether a field of the root has one plain value in each row. */
  boolean isFlat() {
    return isLeaf() && !isRepeated();
  }

  /** The type of the column that a field of the root makes. */
  DataType columnType() {
    return isFlat() ? Conversion.of(element).type() : DataType.JSON;
  }

  boolean isList() {
    return wrapsRepeats()
        && (element.getConverted_type() == ConvertedType.LIST
            || (element.isSetLogicalType() && element.getLogicalType().isSetLIST()));
  }

  boolean isMap() {
    return wrapsRepeats()
        && (element.getConverted_type() == ConvertedType.MAP
            || element.getConverted_type() == ConvertedType.MAP_KEY_VALUE
            || (element.isSetLogicalType() && element.getLogicalType().isSetMAP()));
  }

  private boolean wrapsRepeats() {
    return children.size() == 1 && children.get(0).isRepeated();
  }

  List<Field> leaves() {
    return isLeaf()
        ? List.of(this)
        : children.stream().flatMap(child -> child.leaves().stream()).toList();
  }
}
