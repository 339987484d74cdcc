package dev.tenon.example;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.jdbc.core.JdbcTemplate;

/** The whole application, on a file, with real commits. */
@SpringBootTest(
    properties = {
      "spring.datasource.url=jdbc:tenon:target/test-${random.uuid}.tenon",
      "spring.jpa.hibernate.ddl-auto=validate"
    })
class ShopTest {
  @Autowired Shop shop;
  @Autowired Customers customers;
  @Autowired Products products;
  @Autowired Purchases purchases;
  @Autowired JdbcTemplate jdbc;

  @Test
  void aNoteOutlastsTheTransactionAroundIt() {
    assertThatThrownBy(() -> shop.buy(1, "atlas", 5000)).hasMessageContaining("are left");
    assertThat(jdbc.queryForList("SELECT note FROM journal", String.class))
        .containsExactly("too few of atlas");
    assertThat(purchases.withLines(1, Purchase.Status.PLACED)).isEmpty();
  }

  @Test
  void aStaleVersionIsRefused() {
    Customer stale = customers.save(new Customer("Stale"));
    shop.reward(stale.id);
    stale.name = "Changed";
    assertThatThrownBy(() -> customers.save(stale))
        .isInstanceOf(OptimisticLockingFailureException.class);
  }

  @Test
  void eightThreadsCommitOnTheirOwnRows() throws Exception {
    List<Long> ids = eightCustomersDoAHundredTimes("own", shop::reward);
    assertThat(customers.findAllById(ids))
        .hasSize(8)
        .allMatch(customer -> customer.points == 100 && customer.version == 100);
  }

  @Test
  void eightThreadsCommitOnOneLockedRow() throws Exception {
    eightCustomersDoAHundredTimes("buyer", id -> shop.buy(id, "primer", 1));
    assertThat(products.findById("primer").orElseThrow().stock).isEqualTo(200);
    assertThat(purchases.spending())
        .hasSize(8)
        .allMatch(spending -> spending.total().equals(new BigDecimal("400.00")));
  }

  /** Nothing is tried again: a transaction that fails, fails the test. */
  private List<Long> eightCustomersDoAHundredTimes(String name, LongConsumer transaction)
      throws Exception {
    List<Long> ids = new ArrayList<>();
    List<Callable<Object>> tasks = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      long id = customers.save(new Customer(name + i)).id;
      ids.add(id);
      tasks.add(
          Executors.callable(
              () -> IntStream.range(0, 100).forEach(unused -> transaction.accept(id))));
    }
    ExecutorService threads = Executors.newFixedThreadPool(8);
    try {
      for (Future<Object> task : threads.invokeAll(tasks)) {
        task.get();
      }
    } finally {
      threads.shutdown();
    }
    return ids;
  }
}
