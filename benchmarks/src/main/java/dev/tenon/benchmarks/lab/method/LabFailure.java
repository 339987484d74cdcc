package dev.tenon.benchmarks.lab.method;

/** An experiment could not run, or its algorithms disagreed. */
public final class LabFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  public LabFailure(String message) {
    super(message);
  }

  public LabFailure(String doing, Exception cause) {
    super(doing + ": " + cause.getMessage(), cause);
  }
}
