// Visitors that move a message's fields to and from a dict, by the core's own lists of fields.
#pragma once

#include <pybind11/pybind11.h>

#include <string>

#include "wbs/link/messages.hpp"

namespace wbs::host {

namespace py = pybind11;

class FieldsToDict {
 public:
  template <class Record>
  static py::object of(Record record) {
    return convert(record);
  }

  template <class Value>
  static py::object convert(Value& value) {
    if constexpr (std::is_enum_v<Value>) {
      return py::int_(static_cast<int>(value));
    } else if constexpr (std::is_arithmetic_v<Value>) {
      return py::cast(value);
    } else {
      FieldsToDict visitor;
      fields(visitor, value);
      return std::move(visitor.dict_);
    }
  }

  template <class Item, std::size_t kCapacity>
  static py::object convert(std::array<Item, kCapacity>& items, std::size_t count = kCapacity) {
    py::tuple tuple(count);
    for (std::size_t i = 0; i < count; ++i) tuple[i] = convert(items[i]);
    return std::move(tuple);
  }

  template <class Value>
  void operator()(const char* name, Value& value) {
    dict_[name] = convert(value);
  }

  template <class Items>
  void list(const char* name, Items& items, std::uint8_t count) {
    dict_[name] = convert(items, count);
  }

  template <class Value>
  void optional(const char* name, Value& value, bool present) {
    if (present) (*this)(name, value);
  }

 private:
  py::dict dict_;
};

// Raises ValueError, with the field's name, for a value that its field cannot hold.
class FieldsFromDict {
 public:
  template <class Value>
  static void convert(const char* name, const py::handle& from, Value& value) {
    if constexpr (std::is_enum_v<Value>) {
      std::uint8_t number = 0;
      convert(name, from, number);
      value = static_cast<Value>(number);
    } else if constexpr (std::is_arithmetic_v<Value>) {
      try {
        value = from.cast<Value>();
      } catch (const py::cast_error&) {
        throw py::value_error(std::string(name) + " cannot be " + std::string(py::repr(from)));
      }
    } else {
      FieldsFromDict visitor(from.cast<py::dict>());
      fields(visitor, value);
    }
  }

  template <class Item, std::size_t kCapacity>
  static std::size_t convert(const char* name, const py::handle& from, std::array<Item, kCapacity>& items,
                             bool whole = true) {
    const auto given = from.cast<py::sequence>();
    const std::size_t count = given.size();
    if (count > kCapacity || (whole && count < kCapacity)) {
      throw py::value_error(std::string(name) + " must have a length of " + (whole ? "" : "at most ") +
                            std::to_string(kCapacity) + ", not " + std::to_string(count));
    }
    for (std::size_t i = 0; i < count; ++i) convert(name, py::object(given[i]), items[i]);
    return count;
  }

  template <class Value>
  void operator()(const char* name, Value& value) {
    convert(name, py::object(dict_[name]), value);
  }

  template <class Items>
  void list(const char* name, Items& items, std::uint8_t& count) {
    count = static_cast<std::uint8_t>(convert(name, py::object(dict_[name]), items, false));
  }

  template <class Value>
  void optional(const char* name, Value& value, bool& present) {
    present = dict_.contains(name);
    if (present) (*this)(name, value);
  }

 private:
  explicit FieldsFromDict(py::dict dict) : dict_(std::move(dict)) {}

  py::dict dict_;
};

}  // namespace wbs::host
