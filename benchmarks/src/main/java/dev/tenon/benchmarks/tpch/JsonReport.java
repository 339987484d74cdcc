package dev.tenon.benchmarks.tpch;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.primitives.Doubles;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;

/** Writes a report, with every timed run, as JSON. */
final class JsonReport {
  private JsonReport() {}

  static void write(Report report, Path file) throws IOException {
    try (Writer out = Files.newBufferedWriter(file);
        JsonGenerator json = new JsonFactory().createGenerator(out).useDefaultPrettyPrinter()) {
      json.writeStartObject();
      for (Map.Entry<String, Object> entry : report.setup().entrySet()) {
        json.writeObjectField(entry.getKey(), entry.getValue());
      }
      json.writeBooleanField("passed", report.passed());
      if (report.worst().isPresent()) {
        Outcome worst = report.worst().orElseThrow();
        json.writeNumberField("geometric_mean_ratio", report.geometricMeanRatio().orElseThrow());
        json.writeNumberField("first_pass_ratio", report.firstPassRatio().orElseThrow());
        json.writeNumberField("worst_ratio", worst.ratio().orElseThrow());
        json.writeNumberField("worst_query", worst.query().number());
      }
      json.writeArrayFieldStart("queries");
      for (Outcome outcome : report.outcomes()) {
        writeOutcome(outcome, json);
      }
      json.writeEndArray();
      json.writeEndObject();
      json.writeRaw('\n');
    }
  }

  private static void writeOutcome(Outcome outcome, JsonGenerator json) throws IOException {
    json.writeStartObject();
    json.writeNumberField("query", outcome.query().number());
    json.writeStringField("sql", outcome.query().sql());
    writeMeasurement(outcome.own(), json);
    Measurement peer = outcome.peer();
    if (peer != null) {
      json.writeObjectFieldStart("peer");
      writeMeasurement(peer, json);
      json.writeEndObject();
      json.writeStringField("answer", outcome.verdict().toLowerCase(Locale.ROOT));
      json.writeStringField("difference", outcome.difference());
      if (outcome.ratio().isPresent()) {
        json.writeNumberField("ratio", outcome.ratio().orElseThrow());
      }
    }
    json.writeEndObject();
  }

  private static void writeMeasurement(Measurement measurement, JsonGenerator json)
      throws IOException {
    if (!measurement.succeeded()) {
      json.writeStringField("status", measurement.timedOut ? "timeout" : "failed");
      json.writeStringField("error", measurement.error);
      return;
    }
    json.writeStringField("status", "ok");
    json.writeNumberField("elapsed_ms", measurement.medianMillis());
    json.writeNumberField("first_ms", measurement.firstMillis);
    json.writeFieldName("runs_ms");
    json.writeArray(Doubles.toArray(measurement.runMillis), 0, measurement.runMillis.size());
    json.writeNumberField("rows", measurement.rows());
    QueryCounters counters = measurement.counters;
    if (counters != null) {
      json.writeObjectField("modelled_ms", counters.modelledMillis());
      json.writeStringField("join_algorithms", counters.joins());
      json.writeNumberField("bytes_spilled", counters.bytesSpilled());
      json.writeNumberField("pages_read", counters.pagesRead());
      json.writeNumberField("peak_memory_bytes", counters.peakMemoryBytes());
    }
  }
}
