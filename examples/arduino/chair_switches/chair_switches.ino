// Turns the lines of `intentd bridge serial` into the four switch closures of a power chair's 9-pin input.
// For an Uno. See docs/controllers.md for the wiring, and check it against the chair's own manual.
//
// A line is "$+030,+000*" then two hex digits and a newline: linear and angular in per cent, and their CRC-8.
// Silence, a bad line or a hang opens all four switches. They stay open until a line says zero, so that a move
// that was broken off does not go on by itself.

#include <avr/wdt.h>
#include <util/crc16.h>

// HIGH closes a switch. Give each pin a pull-down resistor: during a reset nothing drives it.
const uint8_t PINS[] = {4, 5, 6, 7};  // Forward, back, left, right.
const unsigned long SILENCE_MS = 250;

// 's' is a sign, 'd' a digit and 'x' a hex digit.
const char SHAPE[] = "$sddd,sddd*xx";
const uint8_t LENGTH = sizeof SHAPE - 1;

char line[LENGTH + 1];
uint8_t filled = 0;
bool mayMove = false;
unsigned long heardAt = 0;

void setSwitches(int linear, int angular) {
  const bool closed[] = {linear > 0, linear < 0, angular > 0, angular < 0};
  // Opening comes first, so that opposite switches are never closed together.
  for (uint8_t i = 0; i < 4; i++) {
    if (!closed[i]) digitalWrite(PINS[i], LOW);
  }
  for (uint8_t i = 0; i < 4; i++) {
    if (closed[i]) digitalWrite(PINS[i], HIGH);
  }
}

void failSafe() {
  setSwitches(0, 0);
  mayMove = false;
}

bool fits(char shape, char c) {
  switch (shape) {
    case 's': return c == '+' || c == '-';
    case 'd': return isDigit(c);
    case 'x': return isHexadecimalDigit(c);
    default: return c == shape;
  }
}

void obeyLine() {
  uint8_t crc = 0;
  for (uint8_t i = 1; line[i] != '*'; i++) crc = _crc8_ccitt_update(crc, line[i]);
  const int linear = atoi(line + 1), angular = atoi(line + 6);
  if (crc != strtol(line + 11, NULL, 16) || abs(linear) > 100 || abs(angular) > 100) return failSafe();
  heardAt = millis();
  if (linear == 0 && angular == 0) mayMove = true;
  if (mayMove) setSwitches(linear, angular);
}

void take(char c) {
  if (filled < LENGTH && fits(SHAPE[filled], c)) {
    line[filled++] = c;
    return;
  }
  if (filled == LENGTH && c == '\n') {
    obeyLine();
  } else {
    failSafe();
  }
  filled = 0;
}

void setup() {
  failSafe();
  for (uint8_t pin : PINS) pinMode(pin, OUTPUT);
  Serial.begin(115200);
  // If this sketch hangs, the chip resets and lets go of the pins.
  wdt_enable(WDTO_120MS);
}

void loop() {
  wdt_reset();
  if (millis() - heardAt > SILENCE_MS) failSafe();
  if (Serial.available()) take(Serial.read());
}
