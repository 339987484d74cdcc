package dev.tenon.spark;

import java.nio.file.Path;
import org.apache.spark.sql.SparkSession;

/** Starts Spark within the test's own process. */
final class LocalSpark {
  private LocalSpark() {}

  static SparkSession start(Path directory) {
    return SparkSession.builder()
        .master("local[2]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.ui.enabled", false)
        .config("spark.log.level", "ERROR")
        .config("spark.sql.shuffle.partitions", 2)
        .config("spark.sql.warehouse.dir", directory.resolve("warehouse").toString())
        .getOrCreate();
  }
}
