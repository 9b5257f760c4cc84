#include <pybind11/numpy.h>

#include <map>
#include <string_view>
#include <tuple>
#include <vector>

#include "link_fields.hpp"

namespace wbs::host {
namespace {

// Hands a vector to NumPy without a copy.
template <class Item>
py::array rows_owning(std::vector<Item>&& items, std::size_t columns) {
  auto* kept = new std::vector<Item>(std::move(items));
  const py::capsule owner(kept, [](void* pointer) { delete static_cast<std::vector<Item>*>(pointer); });
  return py::array_t<Item>({kept->size() / columns, columns}, kept->data(), owner);
}

py::bytes as_bytes(const std::uint8_t* bytes, std::size_t count) {
  return {reinterpret_cast<const char*>(bytes), count};
}

// Frames of samples that follow each other without a gap.
struct SampleRun {
  link::Header header;
  std::uint8_t stream = 0;
  std::size_t channels = 0;
  std::int64_t next = 0;
  std::vector<std::int32_t> counts;
  std::vector<std::int64_t> marks;  // for each frame: its first index, its time and its end in the bytes
};

class LinkDecoder {
 public:
  py::tuple push(const py::bytes& chunk) {
    const std::string_view bytes = chunk;
    py::list frames;
    runs_.clear();
    open_.clear();
    decoder_.push(reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size(), [&](const link::Frame& frame) {
      if (type_of(frame.header) != link::Type::kSamples || frame.header.stored || !gather(frame))
        frames.append(row(frame));
    });
    py::list runs;
    for (SampleRun& run : runs_) {
      runs.append(py::make_tuple(run.header.source, run.header.boot, run.stream, run.header.clock_ms,
                                 rows_owning(std::move(run.counts), run.channels),
                                 rows_owning(std::move(run.marks), 3)));
    }
    return py::make_tuple(frames, runs);
  }

  [[nodiscard]] py::object losses() const { return to_dict(decoder_.losses()); }

 private:
  static py::tuple row(const link::Frame& frame) {
    const link::Header& header = frame.header;
    py::object fields = py::none();
    link::with_body_of(type_of(header), [&](auto message) {
      if (type_of(header) != link::Type::kSamples && link::read_body(frame, message)) fields = to_dict(message);
    });
    return py::make_tuple(header.type, fields, as_bytes(frame.body, frame.body_size), header.source, header.destination,
                          header.boot, header.sequence, header.time_ms, header.clock_ms, header.stored, frame.end);
  }

  bool gather(const link::Frame& frame) {
    link::Samples samples;
    const link::Header& header = frame.header;
    if (!link::read_body(frame, samples) || samples.channel_count == 0 || samples.size == 0 ||
        samples.size % (3 * samples.channel_count) != 0 || samples.first < 0 || samples.first > link::kLatestTime) {
      return false;
    }
    auto [entry, fresh] = open_.try_emplace({header.source, header.boot, samples.stream});
    if (fresh || runs_[entry->second].next != samples.first || runs_[entry->second].channels != samples.channel_count ||
        runs_[entry->second].header.clock_ms != header.clock_ms) {
      entry->second = runs_.size();
      runs_.push_back({header, samples.stream, samples.channel_count, 0, {}, {}});
    }
    SampleRun& run = runs_[entry->second];
    const std::size_t count = samples.size / 3U;
    run.next = samples.first + static_cast<std::int64_t>(count / run.channels);
    run.marks.insert(run.marks.end(), {samples.first, header.time_ms, static_cast<std::int64_t>(frame.end)});
    run.counts.resize(run.counts.size() + count);
    std::int32_t* out = run.counts.data() + run.counts.size() - count;
    const std::uint8_t* in = samples.packed.data();
    for (std::size_t i = 0; i < count; ++i, in += 3) {
      out[i] = in[0] + 256 * in[1] + 65536 * static_cast<std::int8_t>(in[2]);
    }
    return true;
  }

  link::Decoder decoder_;
  std::vector<SampleRun> runs_;
  std::map<std::tuple<std::uint32_t, std::uint32_t, std::uint8_t>, std::size_t> open_;
};

// `body` is a dict of fields, or the bytes themselves.
py::bytes encode_frame(const py::object& body, const py::dict& given) {
  const auto header = from_dict<link::Header>(given);
  if (!link::times_fit(header)) throw py::value_error("a time must fit 48 bits");
  link::Packet packet{};
  link::Wire wire = link::body_writer(packet);
  if (py::isinstance<py::bytes>(body)) {
    for (const char byte : body.cast<std::string_view>()) {
      auto value = static_cast<std::uint8_t>(byte);
      wire("byte", value);
    }
  } else {
    link::with_body_of(type_of(header),
                       [&](auto message) { link::write_fields(wire, from_dict<decltype(message)>(body)); });
  }
  if (!wire.ok()) throw py::value_error("a body holds at most 512 bytes");
  std::array<std::uint8_t, link::kLargestFrame> out{};
  return as_bytes(out.data(), link::stuff(packet.data(), link::seal(header, wire.size(), packet), out.data()));
}

}  // namespace

void bind_link(py::module_& module) {
  py::class_<LinkDecoder>(module, "Decoder")
      .def(py::init<>())
      .def("push", &LinkDecoder::push)
      .def("losses", &LinkDecoder::losses);
  module.def("encode", &encode_frame);
  module.def("default_settings", [] { return to_dict(link::Settings{}); });
}

}  // namespace wbs::host
