// Records as Python and the emulator's runner exchange them: a float takes 4 bytes, and any other number 8.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <type_traits>

namespace wbs::stages {

// transfer(number) reads or writes a float or a std::int64_t.
template <class Transfer>
struct Packer {
  const Transfer& transfer;

  template <class Item, std::size_t kCount>
  void operator()(const char* name, std::array<Item, kCount>& items) const {
    for (Item& item : items) (*this)(name, item);
  }

  template <class Value>
  void added(const char* name, Value& value, Value /*usual*/) const {
    (*this)(name, value);
  }

  template <class Value>
  void operator()(const char* /*name*/, Value& value) const {
    if constexpr (std::is_class_v<Value>) {
      fields(*this, value);
    } else {
      auto number = static_cast<std::conditional_t<std::is_same_v<Value, float>, float, std::int64_t>>(value);
      transfer(number);
      value = static_cast<Value>(number);
    }
  }
};

// Calls write(number) for each.
template <class Record, class Write>
void pack(Record record, const Write& write) {
  Packer<Write>{write}("", record);
}

template <class Record>
std::size_t packed_size() {
  std::size_t size = 0;
  pack(Record{}, [&size](auto number) { size += sizeof number; });
  return size;
}

// Moves `bytes` past the record.
template <class Record>
Record unpack(const char*& bytes) {
  const auto read = [&bytes](auto& number) {
    std::memcpy(&number, bytes, sizeof number);
    bytes += sizeof number;
  };
  Record record{};
  Packer<decltype(read)>{read}("", record);
  return record;
}

}  // namespace wbs::stages
