package dev.tenon.storage.store;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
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
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The catalog of the last checkpoint, as the file holds it: a whole one, or a chain of parts. Each
 * later part has the tables that had changed, and as many again from the oldest part, which drops
 * out once it has none left. So no checkpoint writes more than about twice what it changes.
 * docs/file-format.md has the bytes.
 *
 * @param parts the oldest first
 */
record StoredCatalog(Catalog catalog, List<Part> parts, boolean whole) {
  static final String OWNER = "the catalog";

  /** Where a whole catalog has its count of tables. */
  private static final int AMENDMENT = -1;

  /** A catalog of fewer pages is always written whole. */
  private static final int MIN_AMENDED_PAGES = 4;

  /** A catalog of fewer pages is written whole by a checkpoint that is to leave the file tidy. */
  private static final int MIN_UNTIDY_PAGES = 32;

  /** Takes the tables that no later part has, or has dropped. */
  record Part(int page, int bytes, Set<String> tables) {
    Part without(Set<String> gone) {
      return Collections.disjoint(tables, gone)
          ? this
          : new Part(page, bytes, Sets.difference(tables, gone).immutableCopy());
    }
  }

  /** The bytes of the next part, and the parts that stay before it. */
  @SuppressWarnings("ArrayRecordComponent")
  record Next(byte[] bytes, Set<String> tables, List<Part> earlier, boolean whole) {
    int pagesInAll(PageFile file) {
      return file.blobPages(bytes.length)
          + earlier.stream().mapToInt(part -> file.blobPages(part.bytes)).sum();
    }

    StoredCatalog writtenAt(int page, Catalog catalog) {
      List<Part> parts = new ArrayList<>(earlier);
      parts.add(new Part(page, bytes.length, ImmutableSet.copyOf(tables)));
      return new StoredCatalog(catalog, parts, whole);
    }
  }

  static StoredCatalog read(PageFile file, FileHeader header) {
    Deque<Part> parts = new ArrayDeque<>();
    Map<String, Table> tables = new HashMap<>();
    Set<String> known = new HashSet<>();
    Catalog newest = Catalog.EMPTY;
    boolean whole = true;
    int page = header.catalogPage();
    int length = header.catalogBytes();
    for (int left = length > 0 ? 1 : 0; left > 0; left--) {
      ByteBuffer bytes = ByteBuffer.allocate(length);
      file.metadataBlobReader(OWNER).read(page, bytes.array(), 0, length);
      Part part = new Part(page, length, new HashSet<>());
      List<String> dropped = new ArrayList<>();
      if (bytes.getInt(0) == AMENDMENT) {
        whole = false;
        int earlier = bytes.position(Integer.BYTES).getInt();
        left += parts.isEmpty() ? earlier : 0;
        page = bytes.getInt();
        length = bytes.getInt();
        IntStream.range(0, bytes.getInt()).forEach(i -> dropped.add(Redo.readName(bytes)));
      }
      Catalog own =
          CatalogCodec.decode(Arrays.copyOfRange(bytes.array(), bytes.position(), bytes.limit()));
      for (Table table : own.tables().values()) {
        if (known.add(table.name())) {
          tables.put(table.name(), table);
          part.tables.add(table.name());
        }
      }
      known.addAll(dropped);
      newest = parts.isEmpty() ? own : newest;
      parts.push(part);
    }
    return new StoredCatalog(newest.withTables(tables), List.copyOf(parts), whole);
  }

  /**
   * How to store a later catalog.
   *
   * @param tidy whether the file is to have few parts, even at some cost
   */
  @SuppressWarnings("ReferenceEquality") // A table that did not change is the same object.
  Next next(PageFile file, Catalog later, boolean tidy) {
    Map<String, Table> written =
        new HashMap<>(
            Maps.filterValues(
                later.tables(), table -> table != catalog.tables().get(table.name())));
    if (FreeSpace.count(pages(file)) < (tidy ? MIN_UNTIDY_PAGES : MIN_AMENDED_PAGES)
        || 2 * written.size() > later.tables().size()) {
      return new Next(CatalogCodec.encode(later), later.tables().keySet(), List.of(), true);
    }
    Set<String> dropped =
        Sets.difference(catalog.tables().keySet(), later.tables().keySet()).immutableCopy();
    addOldest(file, later, written);
    Set<String> gone = Sets.union(dropped, written.keySet()).immutableCopy();
    List<Part> earlier =
        parts.stream()
            .map(part -> part.without(gone))
            .dropWhile(part -> part.tables.isEmpty())
            .toList();
    ByteArrayDataOutput out = ByteStreams.newDataOutput();
    out.writeInt(AMENDMENT);
    out.writeInt(earlier.size());
    out.writeInt(newest().page);
    out.writeInt(newest().bytes);
    out.writeInt(dropped.size());
    dropped.forEach(name -> Redo.writeName(out, name));
    out.write(CatalogCodec.encode(later.withTables(written)));
    return new Next(out.toByteArray(), written.keySet(), earlier, false);
  }

  /** Adds tables of the oldest parts: one at least, and as many as fill twice the room. */
  private void addOldest(PageFile file, Catalog later, Map<String, Table> written) {
    int own = CatalogCodec.encode(later.withTables(written)).length;
    long room = (long) file.blobPages(2 * own) * file.pageBytes() * 15 / 16 - own;
    int changed = written.size();
    for (String name : Iterables.concat(Lists.transform(parts, Part::tables))) {
      Table table = later.tables().get(name);
      if (table != null && !written.containsKey(name)) {
        room -= CatalogCodec.encode(Catalog.EMPTY.withTables(Map.of(name, table))).length;
        if (room < 0 && written.size() > changed) {
          return;
        }
        written.put(name, table);
      }
    }
  }

  Part newest() {
    return Iterables.getLast(parts);
  }

  /** The oldest format that can hold it. */
  int formatVersion() {
    return whole ? CatalogCodec.formatVersion(catalog) : 2;
  }

  RangeSet<Integer> pages(PageFile file) {
    RangeSet<Integer> pages = TreeRangeSet.create();
    parts.forEach(
        part -> pages.add(Range.closedOpen(part.page, part.page + file.blobPages(part.bytes))));
    return pages;
  }
}
