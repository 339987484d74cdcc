package dev.tenon.example;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Lob;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Map;
import org.hibernate.annotations.JdbcTypeCode;
import org.hibernate.type.SqlTypes;

/** Has a long text and a JSON document. */
@Entity
public class Product {
  @Id String code = "";
  BigDecimal price = BigDecimal.ZERO;
  int stock;
  @Lob String description = "";

  @JdbcTypeCode(SqlTypes.JSON)
  Map<String, Object> details = new HashMap<>();
}
