package dev.tenon.example;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.data.jpa.test.autoconfigure.DataJpaTest;
import org.springframework.boot.jpa.test.autoconfigure.TestEntityManager;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;

/** A slice of the application, on a fresh database in memory. Each test is rolled back. */
@DataJpaTest(showSql = false)
class RepositoriesTest {
  @Autowired TestEntityManager entities;
  @Autowired Customers customers;
  @Autowired Products products;
  @Autowired Purchases purchases;

  @Test
  void pages() {
    Stream.of("Joan", "Dana", "Bob", "Hannah").map(Customer::new).forEach(customers::save);
    Page<Customer> page =
        customers.findByNameContainingIgnoreCase("AN", PageRequest.of(1, 2, Sort.by("name")));
    assertThat(page).extracting(customer -> customer.name).containsExactly("Hannah", "Joan");
    assertThat(page.getTotalElements()).isEqualTo(4);
  }

  @Test
  void keepsLongTextAndJson() {
    Product atlas = products.findById("atlas").orElseThrow();
    atlas.description = "coast ".repeat(50_000);
    atlas.details.put("language", "fr");
    entities.flush();
    entities.clear();
    assertThat(products.inLanguage("fr"))
        .singleElement()
        .satisfies(
            read -> {
              assertThat(read.description).isEqualTo(atlas.description);
              assertThat(read.details).isEqualTo(Map.of("language", "fr", "pages", 320));
            });
  }

  @Test
  void fetchesAndGroups() {
    Purchase purchase = new Purchase();
    purchase.customer = customers.getReferenceById(1L);
    purchase.status = Purchase.Status.SHIPPED;
    products.findAll().forEach(product -> purchase.add(product, 2));
    purchases.saveAndFlush(purchase);
    entities.clear();
    List<Line> lines = purchases.withLines(1, Purchase.Status.SHIPPED).get(0).lines;
    assertThat(Hibernate.isInitialized(lines)).isTrue();
    assertThat(lines)
        .extracting(line -> line.product.code)
        .containsExactlyInAnyOrder("atlas", "primer");
    assertThat(purchases.spending()).hasToString("[Ann has spent 57.00]");
  }

  @Test
  void aViolationNamesItsConstraint() {
    assertThatThrownBy(() -> customers.saveAndFlush(new Customer("ANN")))
        .isInstanceOf(DataIntegrityViolationException.class)
        .hasMessageContaining("constraint [one_name]");
  }
}
