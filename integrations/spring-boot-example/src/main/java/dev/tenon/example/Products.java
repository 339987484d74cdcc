package dev.tenon.example;

import jakarta.persistence.LockModeType;
import java.util.List;
import java.util.Optional;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.Lock;
import org.springframework.data.jpa.repository.NativeQuery;

interface Products extends JpaRepository<Product, String> {
  @Lock(LockModeType.PESSIMISTIC_WRITE)
  Optional<Product> findLockedByCode(String code);

  @NativeQuery("SELECT * FROM product WHERE details->>'language' = :language")
  List<Product> inLanguage(String language);
}
