package dev.tenon.example;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.data.jpa.test.autoconfigure.DataJpaTest;

/** With nothing else to make them, Hibernate makes the tables of a database in memory. */
@DataJpaTest(showSql = false, properties = "spring.flyway.enabled=false")
class WithoutMigrationsTest {
  @Autowired Customers customers;

  @Test
  void startsEmpty() {
    customers.save(new Customer("Bob"));
    assertThat(customers.findAll()).extracting(customer -> customer.name).containsExactly("Bob");
  }
}
