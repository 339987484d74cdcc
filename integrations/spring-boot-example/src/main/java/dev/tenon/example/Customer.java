package dev.tenon.example;

import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Version;
import org.jspecify.annotations.Nullable;

/** Has an identity column for its id, and a version. */
@Entity
public class Customer {
  @Id
  @GeneratedValue(strategy = GenerationType.IDENTITY)
  @Nullable Long id;

  @Version long version;
  String name = "";
  int points;

  /** For Hibernate. */
  protected Customer() {}

  Customer(String name) {
    this.name = name;
  }

  public String getName() {
    return name;
  }
}
