package dev.tenon.storage.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.io.ByteArrayDataOutput;
import com.google.common.io.ByteStreams;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Sequence;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.TailEditor;
import dev.tenon.storage.file.PageFile;
import java.nio.ByteBuffer;

/**
 * A small commit as a log record. For each table that changed it holds the name, the next identity
 * value, the rows that were appended and the ids that were deleted. The positions of sequences
 * follow; docs/file-format.md has the bytes.
 */
final class Redo {
  private static final long END_OF_IDS = -1;

  /** In place of the length of a table's name. */
  private static final int SEQUENCE = -1;

  private Redo() {}

  /** The bytes of a record's ids, which are far more than the bitmap that holds them in memory. */
  static long leastBytes(Catalog before, Catalog after) {
    long deleted = 0;
    for (Table table : after.tables().changedSince(before.tables())) {
      deleted += table.deletions().count() - before.table(table.name()).deletions().count();
    }
    return deleted * Long.BYTES;
  }

  @SuppressWarnings("ReferenceEquality") // What did not change is the same object.
  static byte[] between(PageFile file, Catalog before, Catalog after) {
    ByteArrayDataOutput out = ByteStreams.newDataOutput();
    for (Table table : after.tables().changedSince(before.tables())) {
      Table old = before.table(table.name());
      writeName(out, table.name());
      Rules.Identity identity = table.rules().identity();
      out.writeLong(identity == null ? 0 : identity.next());
      out.writeInt(table.tail().size() - old.tail().size());
      for (int row = old.tail().size(); row < table.tail().size(); row++) {
        write(out, table.tail().row(row));
      }
      if (table.deletions() != old.deletions()) {
        table.deleted(file).forEachSince(old.deleted(file), table.rowIds(), out::writeLong);
      }
      out.writeLong(END_OF_IDS);
    }
    for (Sequence sequence : after.sequences().values()) {
      if (sequence != before.sequences().get(sequence.name())) {
        out.writeInt(SEQUENCE);
        writeName(out, sequence.name());
        out.writeLong(sequence.stored().value());
        out.writeBoolean(sequence.stored().taken());
      }
    }
    return out.toByteArray();
  }

  static Catalog apply(PageFile file, Catalog before, byte[] record) {
    Catalog catalog = before;
    for (ByteBuffer in = ByteBuffer.wrap(record); in.hasRemaining(); ) {
      if (in.getInt(in.position()) == SEQUENCE) {
        in.getInt();
        String name = readName(in);
        Sequence.Options options = requireNonNull(catalog.sequences().get(name)).options();
        catalog =
            catalog.withSequence(name, Sequence.at(name, options, in.getLong(), in.get() != 0));
        continue;
      }
      Table table = catalog.table(readName(in));
      long next = in.getLong();
      Rules.Identity identity = table.rules().identity();
      TailEditor editor =
          new TailEditor(
              file,
              identity == null
                  ? table
                  : table.withRules(table.rules().withIdentity(identity.withNext(next))));
      for (int rows = in.getInt(); rows > 0; rows--) {
        editor.add(read(in));
      }
      for (long id = in.getLong(); id != END_OF_IDS; id = in.getLong()) {
        editor.delete(id);
      }
      catalog = catalog.withTable(table.name(), editor.finish());
    }
    return catalog;
  }

  static void writeName(ByteArrayDataOutput out, String name) {
    write(out, name.getBytes(UTF_8));
  }

  static String readName(ByteBuffer in) {
    return new String(read(in), UTF_8);
  }

  private static void write(ByteArrayDataOutput out, byte[] bytes) {
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private static byte[] read(ByteBuffer in) {
    byte[] bytes = new byte[in.getInt()];
    in.get(bytes);
    return bytes;
  }
}
