package dev.tenon.example;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ConfigurableApplicationContext;

/** Sells one book each time that it runs, and prints what everyone has spent. */
@SpringBootApplication
public class ShopApplication {
  public static void main(String[] args) {
    try (ConfigurableApplicationContext context =
        SpringApplication.run(ShopApplication.class, args)) {
      context.getBean(Shop.class).buy(1, "atlas", 1);
      context.getBean(Purchases.class).spending().forEach(System.out::println);
    }
  }
}
