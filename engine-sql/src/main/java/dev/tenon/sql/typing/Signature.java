package dev.tenon.sql.typing;

import dev.tenon.core.type.DataType;
import java.util.List;

/** The types of one call: of each operand once it is coerced, and of the result. */
public record Signature(List<DataType> operands, DataType result) {}
