package dev.tenon.storage.transaction;

import dev.tenon.core.schedule.Worker;
import dev.tenon.storage.device.IoCounters;

/**
 * The statement on whose behalf a transaction works.
 *
 * @param thread the application's thread that gave the statement
 */
public record Caller(
    Worker worker, IoCounters io, Thread thread, long lockTimeoutMillis, boolean syncsCommits) {}
