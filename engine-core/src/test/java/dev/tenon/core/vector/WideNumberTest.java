package dev.tenon.core.vector;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Int128;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Holds each step to BigDecimal, on seeded numbers of every length and with long runs of bits. */
class WideNumberTest {
  private final Random random = new Random(5);

  private BigInteger number(int mostBits) {
    int bits = 1 + random.nextInt(mostBits);
    BigInteger magnitude =
        switch (random.nextInt(4)) {
          case 0 -> BigInteger.TWO.pow(bits).subtract(BigInteger.TWO.pow(random.nextInt(bits + 1)));
          case 1 ->
              BigInteger.TEN.pow(bits * 3 / 10).subtract(BigInteger.valueOf(random.nextInt(2)));
          default -> new BigInteger(bits, random);
        };
    return random.nextBoolean() ? magnitude : magnitude.negate();
  }

  @Test
  void aResultIsStoredExactlyWhenItFits() {
    int stored = 0;
    for (int i = 0; i < 200_000; i++) {
      BigInteger value = number(126);
      long operand = number(63).longValueExact();
      int digits = random.nextInt(39);
      WideNumber wide = new WideNumber().load(value.longValue(), Int128.excess(value));
      BigDecimal expected = new BigDecimal(value);
      if (i % 2 == 0 || operand == 0) {
        wide.multiply(operand).shift(-digits);
        expected =
            expected
                .multiply(BigDecimal.valueOf(operand, digits))
                .setScale(0, RoundingMode.HALF_UP);
      } else {
        wide.shift(digits).divide(operand);
        expected =
            expected
                .movePointRight(digits)
                .divide(BigDecimal.valueOf(operand), 0, RoundingMode.HALF_UP);
      }
      Vector result = new Vector(DataType.decimal(i % 3 == 0 ? 1 + random.nextInt(38) : 38, 0));
      result.reset(1);
      boolean fits = expected.precision() <= result.type().precision();
      assertThat(wide.store(result, 0)).isEqualTo(fits);
      if (fits) {
        assertThat(ExactNumbers.get(result, 0)).isEqualTo(expected);
        stored++;
      }
    }
    assertThat(stored).isBetween(100_000, 190_000);
  }
}
