package dev.tenon.storage.store;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.Sets;
import com.google.common.collect.TreeRangeSet;
import com.google.common.io.ByteArrayDataOutput;
import com.google.common.io.ByteStreams;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.CatalogCodec;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.file.FileHeader;
import dev.tenon.storage.file.FreeSpace;
import dev.tenon.storage.file.PageFile;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The catalog of the last checkpoint, as the file holds it: a whole one, and then amendments, each
 * with only the tables that had changed. Once they would outgrow the whole one it is written
 * afresh, so a checkpoint costs on average about twice what it changes. docs/file-format.md has the
 * bytes.
 *
 * @param parts the whole catalog first
 */
record StoredCatalog(Catalog catalog, List<Part> parts) {
  static final String OWNER = "the catalog";

  /** Where a whole catalog has its count of tables. */
  private static final int AMENDMENT = -1;

  /** A catalog of fewer pages is always written whole. */
  private static final int MIN_AMENDED_PAGES = 4;

  record Part(int page, int bytes) {}

  /** The bytes of the next part, and the parts that stay before it. */
  @SuppressWarnings("ArrayRecordComponent")
  record Next(byte[] bytes, List<Part> earlier) {
    int pagesInAll(PageFile file) {
      return file.blobPages(bytes.length)
          + earlier.stream().mapToInt(part -> file.blobPages(part.bytes)).sum();
    }

    StoredCatalog writtenAt(int page, Catalog catalog) {
      List<Part> parts = new ArrayList<>(earlier);
      parts.add(new Part(page, bytes.length));
      return new StoredCatalog(catalog, parts);
    }
  }

  static StoredCatalog read(PageFile file, FileHeader header) {
    Deque<Part> parts = new ArrayDeque<>();
    Deque<ByteBuffer> amendments = new ArrayDeque<>();
    Catalog catalog = Catalog.EMPTY;
    for (Part part = new Part(header.catalogPage(), header.catalogBytes()); part.bytes > 0; ) {
      parts.push(part);
      ByteBuffer bytes = ByteBuffer.allocate(part.bytes);
      file.metadataBlobReader(OWNER).read(part.page, bytes.array(), 0, part.bytes);
      if (bytes.getInt() != AMENDMENT) {
        catalog = CatalogCodec.decode(bytes.array());
        break;
      }
      part = new Part(bytes.getInt(), bytes.getInt());
      amendments.push(bytes);
    }
    Map<String, Table> tables = new HashMap<>(catalog.tables());
    for (ByteBuffer bytes : amendments) {
      for (int dropped = bytes.getInt(); dropped > 0; dropped--) {
        tables.remove(Redo.readName(bytes));
      }
      catalog =
          CatalogCodec.decode(Arrays.copyOfRange(bytes.array(), bytes.position(), bytes.limit()));
      tables.putAll(catalog.tables());
    }
    return new StoredCatalog(catalog.withTables(tables), List.copyOf(parts));
  }

  /** How to store a later catalog. */
  Next next(PageFile file, Catalog later, boolean whole) {
    int wholePages = parts.isEmpty() ? 0 : file.blobPages(parts.get(0).bytes);
    if (!whole && wholePages >= MIN_AMENDED_PAGES) {
      byte[] amendment = amendment(later);
      if (FreeSpace.count(pages(file)) + file.blobPages(amendment.length) < 2 * wholePages) {
        return new Next(amendment, parts);
      }
    }
    return new Next(CatalogCodec.encode(later), List.of());
  }

  @SuppressWarnings("ReferenceEquality") // A table that did not change is the same object.
  private byte[] amendment(Catalog later) {
    ByteArrayDataOutput out = ByteStreams.newDataOutput();
    out.writeInt(AMENDMENT);
    out.writeInt(newest().page);
    out.writeInt(newest().bytes);
    Set<String> dropped = Sets.difference(catalog.tables().keySet(), later.tables().keySet());
    out.writeInt(dropped.size());
    dropped.forEach(name -> Redo.writeName(out, name));
    out.write(
        CatalogCodec.encode(
            later.withTables(
                Maps.filterValues(
                    later.tables(), table -> table != catalog.tables().get(table.name())))));
    return out.toByteArray();
  }

  Part newest() {
    return Iterables.getLast(parts);
  }

  /** The oldest format that can hold it. */
  int formatVersion() {
    return parts.size() > 1 ? 2 : CatalogCodec.formatVersion(catalog);
  }

  RangeSet<Integer> pages(PageFile file) {
    RangeSet<Integer> pages = TreeRangeSet.create();
    parts.forEach(
        part -> pages.add(Range.closedOpen(part.page, part.page + file.blobPages(part.bytes))));
    return pages;
  }
}
