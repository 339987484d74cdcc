package dev.tenon.sql.format.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.text.ValueParser;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Vector;
import java.io.IOException;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Turns one worker's objects into batches. A key that an object lacks is NULL. */
final class ObjectReader implements JsonPass.Reader {
  private static final int UNWANTED = -1;

  private final Keys<Integer> keys;
  private final List<Column> columns;
  private final ZoneId zone;
  private final Consumer<Batch> sink;
  private final RowBuffer rows;
  private final boolean[] given;
  private byte[] ascii = new byte[Long.SIZE];

  /** Takes the position among the columns of each key that is wanted. */
  ObjectReader(
      Map<String, Integer> positions, List<Column> columns, ZoneId zone, Consumer<Batch> sink) {
    this.keys = new Keys<>(key -> positions.getOrDefault(key, UNWANTED));
    this.columns = columns;
    this.zone = zone;
    this.sink = sink;
    this.rows = new RowBuffer(Column.types(columns));
    this.given = new boolean[columns.size()];
  }

  @Override
  public void object(JsonParser parser, byte[] bytes) throws IOException {
    int row = rows.extend(1);
    Arrays.fill(given, false);
    Integer column;
    for (int position = 0; (column = keys.next(parser, position)) != null; position++) {
      JsonToken token = parser.nextToken();
      if (column == UNWANTED || token == JsonToken.VALUE_NULL) {
        parser.skipChildren();
        continue;
      } else if (given[column]) {
        throw new TenonException(
            SqlState.BAD_COPY_FORMAT,
            "an object has the key " + columns.get(column).name() + " twice");
      }
      given[column] = true;
      try {
        set(parser, bytes, rows.column(column), row);
      } catch (TenonException fault) {
        throw new TenonException(
            fault.state(),
            "column " + columns.get(column).name() + ": " + fault.getMessage(),
            fault);
      }
    }
    setMissingToNull(row);
  }

  private void setMissingToNull(int row) {
    for (int column = 0; column < given.length; column++) {
      if (!given[column]) {
        rows.column(column).setNull(row);
      }
    }
  }

  private void set(JsonParser parser, byte[] bytes, Vector target, int row) throws IOException {
    TypeKind kind = target.type().kind();
    if (kind == TypeKind.JSON) {
      int from = (int) parser.currentTokenLocation().getByteOffset();
      int to;
      if (parser.currentToken().isStructStart()
          || parser.currentToken() == JsonToken.VALUE_STRING) {
        parser.skipChildren().finishToken();
        to = (int) parser.currentLocation().getByteOffset();
      } else {
        to = from + parser.getTextLength();
      }
      ValueParser.checkEncoding(bytes, from, to);
      target.setText(row, bytes, from, to - from);
    } else if (parser.currentToken().isStructStart()) {
      throw new TenonException(
          SqlState.TYPE_MISMATCH, "an object or an array is not " + target.type());
    } else if (kind == TypeKind.TIMESTAMPTZ) {
      target.values()[row] = ValueParser.parseInstant(parser.getText(), zone);
    } else {
      setScalar(parser, target, row);
    }
  }

  private void setScalar(JsonParser parser, Vector target, int row) throws IOException {
    char[] text = parser.getTextCharacters();
    int from = parser.getTextOffset();
    int length = parser.getTextLength();
    ascii = ascii.length < length ? new byte[2 * length] : ascii;
    int all = 0;
    for (int at = 0; at < length; at++) {
      all |= text[from + at];
      ascii[at] = (byte) text[from + at];
    }
    if (all <= Byte.MAX_VALUE) {
      ValueParser.parse(ascii, 0, length, target, row);
    } else if (UTF_8.newEncoder().canEncode(parser.getText())) {
      ValueParser.parse(parser.getText(), target, row);
    } else {
      throw new TenonException(SqlState.INVALID_ENCODING, "a string has half of a surrogate pair");
    }
  }

  @Override
  public void flush(boolean chunkEnded) {
    if (rows.size() == Batch.CAPACITY || (chunkEnded && rows.size() > 0)) {
      sink.accept(rows);
      rows.clear();
    }
  }
}
