// The values of SSML's <prosody>, <emphasis> and <break>. Each refuses what it cannot understand.
#pragma once

#include "engine/labels/label.h"
#include "engine/text/ssml/xml.h"

namespace spssx::reading {

void apply_prosody(const Xml& xml, Delivery& delivery);
void apply_emphasis(const Xml& xml, Delivery& delivery);
double break_seconds(const Xml& xml);

}  // namespace spssx::reading
