package dev.tenon.example;

import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/** Each method is one transaction. */
@Service
@Transactional
class Shop {
  private final Customers customers;
  private final Products products;
  private final Purchases purchases;
  private final Journal journal;

  Shop(Customers customers, Products products, Purchases purchases, Journal journal) {
    this.customers = customers;
    this.products = products;
    this.purchases = purchases;
    this.journal = journal;
  }

  void buy(long customer, String code, int quantity) {
    Product product = products.findLockedByCode(code).orElseThrow();
    Purchase purchase = new Purchase();
    purchase.customer = customers.getReferenceById(customer);
    purchase.add(product, quantity);
    purchases.saveAndFlush(purchase);
    if (product.stock < quantity) {
      journal.note("too few of " + code);
      throw new IllegalStateException("Only " + product.stock + " of " + code + " are left");
    }
    product.stock -= quantity;
  }

  void reward(long customer) {
    customers.findById(customer).orElseThrow().points++;
  }
}
