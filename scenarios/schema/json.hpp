// The JSON form of the schema's messages.
#pragma once

#include <string>

namespace google::protobuf {
class Message;
}

namespace plugsim::schema {

/// The same text for the same content: keys as in the schema, maps sorted, and zeros printed.
std::string to_json(const google::protobuf::Message& message);

}  // namespace plugsim::schema
