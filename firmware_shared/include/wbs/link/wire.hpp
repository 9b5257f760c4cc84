// Moves a body's fields to or from bytes, so that one list of fields serves both ways.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace wbs::link {

// Integers are little-endian, floats IEEE 754 with a single NaN, and a bool or an enumeration is one byte. The
// lists of fields are generated from the schema. Their names are for Python.
class Wire {
 public:
  static Wire writing(std::uint8_t* bytes, std::size_t capacity) { return {nullptr, bytes, capacity}; }
  static Wire reading(const std::uint8_t* bytes, std::size_t size) { return {bytes, nullptr, size}; }

  // False once the bytes have run out or a value was out of range. Nothing is read or written after that.
  [[nodiscard]] bool ok() const { return ok_; }
  [[nodiscard]] std::size_t size() const { return at_; }

  template <class Value>
  void operator()(const char* /*name*/, Value& value) {
    move(value);
  }

  // The count, then as many items.
  template <class Item, std::size_t kCapacity>
  void list(const char* /*name*/, std::array<Item, kCapacity>& items, std::uint8_t& count) {
    static_assert(kCapacity <= 255);
    move_up_to(count, kCapacity);
    if (!ok_) return;
    if constexpr (std::is_same_v<Item, std::uint8_t>) {
      move_bytes(items.data(), count);
    } else {
      for (std::size_t i = 0; i < count; ++i) move(items[i]);
    }
  }

  // Whether it is present, then the value if so.
  template <class Value>
  void optional(const char* /*name*/, Value& value, bool& present) {
    move(present);
    if (present) move(value);
  }

  // A field that a later release has added, of up to 4 bytes. It waits for finish(), and is `usual` in an older body.
  template <class Value>
  void added(const char* /*name*/, Value& value, Value usual) {
    take(value, usual);
    postpone(value, value != usual);
  }

  // Ends a body with its additions: the added fields, and the true value of each enumeration that has stand-ins. An
  // older release ignores them. They are not written if it would miss nothing.
  void finish();

  void move_48_bits(std::int64_t& value);

 private:
  static constexpr std::size_t kMostAdditions = 4;

  struct Addition {
    void* value;
    std::uint8_t size;
    std::uint8_t highest;  // of an enumeration
  };

  template <class Enum, class = void>
  struct HasStandIns : std::false_type {};
  template <class Enum>
  struct HasStandIns<Enum, std::void_t<decltype(stand_in_for(Enum{}))>> : std::true_type {};

  template <class Value>
  void postpone(Value& value, bool is_news) {
    static_assert(sizeof value == (std::is_enum_v<Value> ? 1 : 4));
    ok_ = ok_ && addition_count_ < kMostAdditions;
    if (!ok_) return;
    Addition& addition = additions_[addition_count_++] = {&value, sizeof value, 0};
    if constexpr (std::is_enum_v<Value>) addition.highest = static_cast<std::uint8_t>(last_of(value));
    has_news_ = has_news_ || is_news;
  }

  Wire(const std::uint8_t* from, std::uint8_t* to, std::size_t capacity) : from_(from), to_(to), capacity_(capacity) {}

  void move_bytes(std::uint8_t* bytes, std::size_t count);
  void move_up_to(std::uint8_t& value, std::size_t highest);
  std::uint32_t move_bits(std::uint32_t bits, std::size_t bytes);

  template <class Value, class Moved>
  void take(Value& value, Moved moved) const {
    if (ok_ && to_ == nullptr) value = static_cast<Value>(moved);
  }

  void move(bool& value);
  void move(std::uint8_t& value);
  void move(std::int16_t& value);
  void move(std::uint16_t& value);
  void move(std::int32_t& value);
  void move(std::uint32_t& value);
  void move(std::int64_t& value);
  void move(float& value);

  template <class Item, std::size_t kCount>
  void move(std::array<Item, kCount>& items) {
    for (Item& item : items) move(item);
  }

  template <class Value>
  void move(Value& value) {
    if constexpr (std::is_enum_v<Value>) {
      auto number = static_cast<std::uint8_t>(value);
      if constexpr (HasStandIns<Value>::value) {
        number = static_cast<std::uint8_t>(stand_in_for(value));
        postpone(value, stand_in_for(value) != value);
      }
      move_up_to(number, static_cast<std::size_t>(last_of(value)));
      take(value, number);
    } else {
      fields(*this, value);
    }
  }

  const std::uint8_t* from_;
  std::uint8_t* to_;
  std::size_t capacity_;
  std::size_t at_ = 0;
  std::array<Addition, kMostAdditions> additions_;
  std::size_t addition_count_ = 0;
  bool has_news_ = false;
  bool ok_ = true;
};

}  // namespace wbs::link
