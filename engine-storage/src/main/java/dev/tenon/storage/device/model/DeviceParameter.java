package dev.tenon.storage.device.model;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import java.math.BigDecimal;
import java.math.MathContext;

/** One adjustable figure of a device. Its bounds are written as a user would write a value. */
public record DeviceParameter(String name, Unit unit, String min, String max, String description) {
  public static final DeviceParameter CAPACITY =
      new DeviceParameter(
          "capacity", Unit.SIZE, "1MB", "4TB", "Room for tables and spills together.");
  public static final DeviceParameter WRITE_PENALTY =
      new DeviceParameter(
          "write_penalty",
          Unit.FACTOR,
          "0.1",
          "1000",
          "A factor on every time that a write takes.");
  public static final DeviceParameter HOST_SPEED =
      new DeviceParameter(
          "host_speed",
          Unit.MEGAHERTZ,
          "0.01",
          "100000",
          "The speed of each core of the modelled host.");

  /** The values allowed, in words. */
  public String range() {
    return unit.range(min, max);
  }

  /** The nearest allowed value to a number in this parameter's unit, as text. */
  public String nearest(double number) {
    double allowed = Math.max(Double.parseDouble(min), Math.min(Double.parseDouble(max), number));
    return BigDecimal.valueOf(allowed)
        .round(new MathContext(3))
        .stripTrailingZeros()
        .toPlainString();
  }

  double parse(String text) {
    double value = unit.parse(text);
    if (value >= unit.parse(min) && value <= unit.parse(max)) {
      return value;
    }
    throw new TenonException(
        SqlState.INVALID_PARAMETER,
        "'" + text + "' is not a value for the device parameter " + name + ": expected " + range());
  }
}
