package dev.tenon.sql.plan.rewrite;

import dev.tenon.sql.plan.logical.Node;
import java.util.List;
import org.apache.calcite.rex.RexNode;

/** A tree that no longer reads an outer query's columns, and the conditions that did. */
record Lifted(Node node, List<RexNode> conditions) {}
