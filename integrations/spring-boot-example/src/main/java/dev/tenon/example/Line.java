package dev.tenon.example;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.TableGenerator;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Takes its id from a table, which Hibernate advances in a transaction of its own. */
@Entity
public class Line {
  @Id
  @GeneratedValue(strategy = GenerationType.TABLE)
  @TableGenerator(
      table = "counter",
      pkColumnName = "name",
      pkColumnValue = "line",
      valueColumnName = "last_id")
  @Nullable Long id;

  @ManyToOne(fetch = FetchType.LAZY, optional = false)
  @Nullable Purchase purchase;

  @ManyToOne(fetch = FetchType.LAZY, optional = false)
  @Nullable Product product;

  BigDecimal amount = BigDecimal.ZERO;
}
