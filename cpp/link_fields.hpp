// Moves a record's fields to or from a dict, by the core's own lists of fields.
#pragma once

#include <pybind11/pybind11.h>

#include <string>

#include "wbs/link/messages.hpp"

namespace wbs::host {

namespace py = pybind11;

// Reading raises ValueError, with the field's name, for a value that its field cannot hold.
template <bool kReads>
struct DictMover {
  py::dict dict;

  template <class Value>
  void operator()(const char* name, Value& value) {
    move(name, dict[name], value);
  }

  template <class Value>
  void added(const char* name, Value& value, Value /*usual*/) {
    (*this)(name, value);
  }

  template <class Items>
  void list(const char* name, Items& items, std::uint8_t& count) {
    count = static_cast<std::uint8_t>(move_items(name, dict[name], items, count, false));
  }

  template <class Value>
  void optional(const char* name, Value& value, bool& present) {
    if (kReads) present = dict.contains(name);
    if (present) (*this)(name, value);
  }

  // `place` is an item of a Python container, which only an assignment to an rvalue changes.
  template <class Place, class Value>
  static void move(const char* name, Place place, Value& value) {
    if constexpr (std::is_class_v<Value>) {
      DictMover inner{kReads ? py::dict(place) : py::dict()};
      fields(inner, value);
      if (!kReads) std::move(place) = inner.dict;
    } else {
      using Number = std::conditional_t<std::is_enum_v<Value>, std::uint8_t, Value>;
      try {
        kReads ? void(value = static_cast<Value>(py::cast<Number>(place)))
               : void(std::move(place) = static_cast<Number>(value));
      } catch (const py::cast_error&) {
        throw py::value_error(std::string(name) + " cannot be " + std::string(py::repr(place)));
      }
    }
  }

  template <class Place, class Item, std::size_t kCount>
  static void move(const char* name, Place place, std::array<Item, kCount>& items) {
    move_items(name, std::move(place), items, kCount, true);
  }

  template <class Place, class Items>
  static std::size_t move_items(const char* name, Place place, Items& items, std::size_t count, bool whole) {
    const py::tuple values = kReads ? py::tuple(py::object(place)) : py::tuple(count);
    if (values.size() > items.size() || (whole && values.size() < items.size())) {
      const py::str rule("{} must have a length of {}{}, not {}");
      throw py::value_error(std::string(rule.format(name, whole ? "" : "at most ", items.size(), values.size())));
    }
    for (std::size_t i = 0; i < values.size(); ++i) move(name, values[i], items[i]);
    if (!kReads) std::move(place) = values;
    return values.size();
  }
};

template <class Record>
py::dict to_dict(Record record) {
  DictMover<false> mover;
  fields(mover, record);
  return mover.dict;
}

template <class Record>
Record from_dict(const py::dict& dict) {
  Record record;
  DictMover<true> mover{dict};
  fields(mover, record);
  return record;
}

}  // namespace wbs::host
