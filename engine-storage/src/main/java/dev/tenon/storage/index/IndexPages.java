package dev.tenon.storage.index;

import dev.tenon.core.schedule.Worker;
import dev.tenon.storage.btree.NodeStore;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.file.PageAccess;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.store.Store;

/** The nodes of an index, one to a page. These can only be read. */
class IndexPages implements NodeStore {
  final PageFile file;
  private final Store store;
  private final Table table;
  private final Index index;
  private final IoCounters io;
  private final boolean cached;

  IndexPages(Store store, Table table, Index index, IoCounters io, boolean cached) {
    this.file = store.file();
    this.store = store;
    this.table = table;
    this.index = index;
    this.io = io;
    this.cached = cached;
  }

  PageAccess access() {
    return new PageAccess(index.label(table), store.device(Table.MAIN_DEVICE), io);
  }

  @Override
  public byte[] read(Worker worker, long number) {
    byte[] node = cached ? file.cached((int) number) : null;
    return node != null ? node : file.read(worker, access(), (int) number, cached);
  }

  @Override
  public long write(Worker worker, byte[] node) {
    throw new IllegalStateException("a reader cannot write");
  }
}
