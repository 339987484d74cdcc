package dev.tenon.example;

import org.jspecify.annotations.Nullable;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Entity;

import jakarta.persistence.Version;
/** Has an identity column for its id, and a version. */
@Entity
public class Customer {
  @Id @GeneratedValue(strategy = GenerationType.IDENTITY) @Nullable Long id;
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
