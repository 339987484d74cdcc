package dev.tenon.sql.plan.logical;

import java.util.List;

/** One of a statement's hints, and the tables in its brackets. */
public record Hint(String name, List<String> tables) {}
