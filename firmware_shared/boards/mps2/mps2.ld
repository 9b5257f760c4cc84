/* Arm's MPS2 board, as QEMU's mps2-an385 and mps2-an386 have it. */
MEMORY
{
  FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 4M
  RAM (rw)   : ORIGIN = 0x20000000, LENGTH = 4M
  BULK (rw)  : ORIGIN = 0x21000000, LENGTH = 16M
}

ENTRY(wbs_reset)

SECTIONS
{
  .text : {
    LONG(wbs_stack_top)
    KEEP(*(.vectors))
    *(.text* .rodata*)
    . = ALIGN(4);
    wbs_constructors = .;
    KEEP(*(SORT(.init_array.*) .init_array))
    wbs_constructors_end = .;
  } > FLASH

  .ARM.exidx : { *(.ARM.exidx*) } > FLASH

  .stack (NOLOAD) : {
    wbs_stack = .;
    . += 32K;
    wbs_stack_top = .;
  } > RAM

  .data : ALIGN(4) {
    wbs_data = .;
    *(.data*)
    . = ALIGN(4);
    wbs_data_end = .;
  } > RAM AT > FLASH
  wbs_data_image = LOADADDR(.data);

  .bss (NOLOAD) : ALIGN(4) {
    wbs_bss = .;
    *(.bss* COMMON)
    . = ALIGN(4);
    wbs_bss_end = .;
  } > RAM

  .bulk (NOLOAD) : { *(.bulk) } > BULK
}
