// Any stage behind one interface, so that the rest of the binding is compiled once.
#pragma once

#include <pybind11/pybind11.h>

#include <string_view>

#include "generated/columns.hpp"

namespace wbs::host {

template <class Record>
Record unpacked(std::string_view bytes) {
  if (bytes.size() != stages::packed_size<Record>())
    throw pybind11::type_error("the record is not of the stage's type");
  const char* at = bytes.data();
  return stages::unpack<Record>(at);
}

class Driver {
 public:
  virtual ~Driver() = default;
  virtual Status configure(std::string_view config) = 0;
  virtual Status update(std::string_view setting) = 0;
  virtual void push(const Frames* signals, std::size_t count) = 0;
  virtual void take(std::string_view records) = 0;
  virtual void flush() = 0;
  virtual void ask(Rows& answer) const = 0;

  Rows rows;
  Rows* details = nullptr;  // packed, and each after the number of its event
  std::int64_t events = 0;
};

template <class Entry>
class DriverOf final : public Driver {
 public:
  Status configure(std::string_view config) override {
    return stage_.configure(unpacked<typename Entry::Class::Config>(config));
  }
  Status update(std::string_view setting) override {
    return Entry::update(stage_, unpacked<typename Entry::Update>(setting));
  }
  void push(const Frames* signals, std::size_t count) override { Entry::push(stage_, signals, count, sink()); }
  void take(std::string_view records) override {
    Entry::take(stage_, records.data(), records.data() + records.size(), sink());
  }
  void flush() override { stage_.flush(sink()); }
  void ask(Rows& answer) const override { answer.add(Entry::ask(stage_)); }

 private:
  auto sink() {
    return [this](const typename Entry::Event& event) {
      rows.add(event);
      if (details == nullptr) return;
      for (const auto& detail : Entry::details(stage_)) {
        details->append(events);
        stages::pack(detail, [this](auto number) { details->append(number); });
      }
      ++events;
    };
  }

  alignas(64) typename Entry::Class stage_;  // so that no vector of weights straddles two cache lines
};

}  // namespace wbs::host
