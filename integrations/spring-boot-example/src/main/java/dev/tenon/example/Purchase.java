package dev.tenon.example;

import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes its id from a sequence. */
@Entity
public class Purchase {
  enum Status {
    PLACED,
    SHIPPED
  }

  @Id @GeneratedValue @Nullable Long id;

  @ManyToOne(fetch = FetchType.LAZY, optional = false)
  @Nullable Customer customer;

  @Enumerated(EnumType.STRING)
  Status status = Status.PLACED;

  Instant placedAt = Instant.now();

  @OneToMany(mappedBy = "purchase", cascade = CascadeType.ALL)
  List<Line> lines = new ArrayList<>();

  void add(Product product, int quantity) {
    Line line = new Line();
    line.purchase = this;
    line.product = product;
    line.amount = product.price.multiply(BigDecimal.valueOf(quantity));
    lines.add(line);
  }
}
