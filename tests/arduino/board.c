// An Uno under simavr: `board FIRMWARE.elf < SCRIPT`.
//
// Each line of the script is "MILLISECONDS HEX": bytes for the serial port, or "hang" to trap the processor in a
// loop, or "end". It prints "MILLISECONDS BITS" whenever the pins that are driven high among 4 to 7 change.

#include <simavr/avr_ioport.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <stdio.h>
#include <string.h>

enum { HERTZ = 16000000, SPARE_FLASH = 0x7000 };

static avr_t *avr;

static void run_until(double milliseconds) {
  static unsigned closed;
  while (avr->cycle < milliseconds * (HERTZ / 1000)) {
    avr_run(avr);
    // PORTD and DDRD of the ATmega328P.
    unsigned now = (avr->data[0x2b] & avr->data[0x2a]) >> 4;
    if (now != closed) printf("%.2f %u\n", avr->cycle * 1000.0 / HERTZ, closed = now);
  }
}

int main(int count, char **words) {
  static elf_firmware_t firmware;
  if (count != 2 || elf_read_firmware(words[1], &firmware)) return 1;
  avr = avr_make_mcu_by_name("atmega328p");
  avr_init(avr);
  firmware.frequency = HERTZ;
  avr_load_firmware(avr, &firmware);
  uint32_t no_flags = 0;
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
  avr_irq_t *port = avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT);

  double at;
  char text[129];
  while (scanf("%lf %128s", &at, text) == 2) {
    run_until(at);
    if (!strcmp(text, "end")) return 0;
    if (!strcmp(text, "hang")) {
      // "rjmp .-2"
      memcpy(avr->flash + SPARE_FLASH, "\xff\xcf", 2);
      avr->pc = SPARE_FLASH;
      continue;
    }
    unsigned byte;
    for (char *hex = text; sscanf(hex, "%2x", &byte) == 1; hex += 2) avr_raise_irq(port, byte);
  }
  return 1;
}
