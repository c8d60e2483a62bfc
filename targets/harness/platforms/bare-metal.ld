/* QEMU loads each section where it runs, so initialised data needs no copying. The CPU's row gives the addresses. */
ENTRY(reset)
SECTIONS {
    .boot boot_start : { KEEP(*(.boot)) }
    .text code_start : { *(.text*) *(.rodata*) *(.srodata*) }
    .ARM.exidx : { *(.ARM.exidx*) }
    ASSERT(. <= code_end, "the code does not fit in flash")
    . = ram_start;
    .data : { *(.data*) *(.sdata*) }
    .bss (NOLOAD) : ALIGN(8) { *(.sbss*) *(.bss*) *(COMMON) . = ALIGN(8); heap_start = .; }
    ASSERT(. <= ram_end - 16K, "the data does not fit in RAM")
    /DISCARD/ : { *(.eh_frame*) }
}
