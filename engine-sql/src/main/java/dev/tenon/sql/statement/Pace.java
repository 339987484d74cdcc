package dev.tenon.sql.statement;

/** How many workers a statement's plans may have. */
public enum Pace {
  ALL_WORKERS,
  ONE_WORKER,
  /** One {@link BriefWorker}, with no admission. */
  BRIEF
}
