// OpenDSS's commands and the options of Set, with those marked that cannot change a power flow.
#pragma once

#include "networks/power/files/opendss/model.hpp"

namespace plugsim::power::opendss {

const Names& commands();
const Names& options();

/// Takes an option under its full name, and refuses one that is not supported.
void set_option(const Word& word, Model& model);

/// The elements of a class whose names hold a match of a regular expression.
std::vector<Element*> matching(const Model& model, const Class& type, const Word& pattern);

}  // namespace plugsim::power::opendss
