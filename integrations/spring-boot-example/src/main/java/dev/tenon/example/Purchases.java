package dev.tenon.example;

import java.math.BigDecimal;
import java.util.List;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.Query;

interface Purchases extends JpaRepository<Purchase, Long> {
  record Spending(Customer customer, BigDecimal total) {
    @Override
    public String toString() {
      return customer.getName() + " has spent " + total;
    }
  }

  @Query(
      "select p from Purchase p join fetch p.lines l join fetch l.product where p.customer.id = :customer and p.status = :status")
  List<Purchase> withLines(long customer, Purchase.Status status);

  @Query(
      "select c, sum(l.amount) from Line l join l.purchase.customer c group by c order by c.name")
  List<Spending> spending();
}
