package dev.tenon.sql.typing;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import java.util.AbstractList;
import java.util.List;
import java.util.function.Supplier;

/** The types of a statement's {@code ?} markers, in order, and how firmly each was decided. */
public final class ParameterTypes extends AbstractList<DataType> {
  public static final ParameterTypes NONE = new ParameterTypes(List.of(), false);

  /** Where a marker's type comes from. */
  public enum Basis {
    /** Nothing around it says anything, so it is taken for text. */
    UNKNOWN,
    /** It is a guess, or the least that would do, as for {@code abs(?)} and {@code n * ?}. */
    GUESS,
    /** A call needs that type, or compares it with a value of that type. */
    CALL,
    /** It is stored in a column of that type. */
    COLUMN
  }

  /** One marker. */
  public record Marker(DataType type, Basis basis) {
    public static final Marker UNKNOWN = new Marker(DataType.VARCHAR, Basis.UNKNOWN);

    public boolean isSettled() {
      return basis == Basis.CALL || basis == Basis.COLUMN;
    }
  }

  private final List<Marker> markers;
  private final boolean needsValues;

  public ParameterTypes(List<Marker> markers) {
    this(markers, false);
  }

  private ParameterTypes(List<Marker> markers, boolean needsValues) {
    this.markers = markers;
    this.needsValues = needsValues;
  }

  @Override
  public DataType get(int index) {
    return markers.get(index).type;
  }

  @Override
  public int size() {
    return markers.size();
  }

  public Marker marker(int index) {
    return markers.get(index);
  }

  /** Whether the statement cannot be typed until its values say what the unsettled markers are. */
  public boolean needsValues() {
    return needsValues;
  }

  /** A failure of binding, which carries these types along if the markers' values may mend it. */
  public TenonException attachTo(TenonException failure) {
    if (failure.state() != SqlState.TYPE_MISMATCH || markers.stream().allMatch(Marker::isSettled)) {
      return failure;
    }
    return new TenonException(
        failure.state(), failure.getMessage(), new Unsettled(new ParameterTypes(markers, true)));
  }

  /** The types that binding gives, or those that it had found when it failed for want of values. */
  public static ParameterTypes of(Supplier<ParameterTypes> binding) {
    try {
      return binding.get();
    } catch (TenonException failure) {
      if (failure.getCause() instanceof Unsettled unsettled) {
        return unsettled.types;
      }
      throw failure;
    }
  }

  private static final class Unsettled extends Exception {
    private static final long serialVersionUID = 1;

    private final transient ParameterTypes types;

    Unsettled(ParameterTypes types) {
      super("the types of some parameters were not known", null, false, false);
      this.types = types;
    }
  }
}
