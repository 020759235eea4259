# Run by scripts/build-proofs.sh, in a copy of this folder. CERTS names the folder of certificates, and COQC and
# COQDEP the commands of Coq.
# Later versions warn of `From Coq` and of where extraction writes, but 8.16 has no other way to say either.
QUIET := -w -unknown-warning,-deprecated-from-Coq,-extraction-default-directory
COQ := $(COQC) -q -noglob $(QUIET) -R . Qgt
OCAML := ocamlopt -inline 100 -I +unix
LIBRARY := Game.v Options.v Statement.v $(wildcard theory/*.v checker/*.v kernel/*.v)

.DELETE_ON_ERROR:
.SECONDARY:
.SECONDEXPANSION:

%.vo: %.v versions
	$(COQ) $<

library.d: $(LIBRARY) versions
	$(COQDEP) -R . Qgt $(LIBRARY) >$@
include library.d

# What the theorems of a file assume. It is made only if primitives.txt lists all of that.
%.assumptions: %.vo assumptions.sh primitives.txt
	bash assumptions.sh $*.v $(COQ) >$@

# The theorems of a file, as Coq prints them. Game comes last, so that its names mean what they do there.
%.statements: %.vo
	mkdir -p data
	{ echo 'Require Import Qgt.$(subst /,.,$*) Qgt.Game. Import List.ListNotations. Open Scope nat_scope.' && \
	  echo 'Set Printing Width 110. Set Printing Depth 1000.' && \
	  sed -n 's/^Theorem \([A-Za-z0-9_]*\).*/Check Qgt.$(subst /,.,$*).\1./p' $*.v; } >data/Print_$(notdir $*).v
	$(COQ) data/Print_$(notdir $*).v >$@

# The extracted checker, and the packers. All read certificates with the same code.
READER := uint63.ml checker.mli checker.ml numbers.ml fields.ml tables.ml read.ml plan.ml report.ml pack.ml

extracted/checker.ml: extracted/Extract.v checker/Check.vo
	$(COQ) $<
extracted/checker.mli: extracted/checker.ml ;

extracted/reader.cmxa: $(addprefix extracted/,$(READER))
	cd extracted && $(OCAML) -a -o reader.cmxa $(READER)

extracted/verify: extracted/reader.cmxa extracted/jobs.ml extracted/verify.ml
extracted/pack_file: extracted/reader.cmxa extracted/pack_file.ml
extracted/pack_threshold: extracted/reader.cmxa extracted/trim.ml extracted/pack_threshold.ml
extracted/verify extracted/pack_file extracted/pack_threshold:
	cd extracted && $(OCAML) -o $(notdir $@) unix.cmxa $(notdir $^)

# The module frontier_7 is made from frontier-7.cert.zst.
data/%.v: $(CERTS)/$$(subst _,-,$$*).cert.zst extracted/pack_file
	mkdir -p data && extracted/pack_file $< >$@

# The modules of certificates that a file of theorems runs the checker on.
data_of = $(sort $(patsubst %.data,data/%.vo,$(shell grep -oE '\w+\.data' $(1))))

theorems/Quick.vo: kernel/Reflection.vo $(call data_of,theorems/Quick.v)
theorems/Slow.vo: kernel/Reflection.vo $(call data_of,theorems/Slow.v)

# The pieces that scripts/prove-threshold.sh packs. Each is named after its content, and needs no other piece.
pieces := $(patsubst %.v,%.vo,$(wildcard data/piece_*.v))
$(pieces): %.vo: %.v kernel/Link.vo
	$(COQ) $<
	echo "Coq's kernel has checked $(notdir $*)."
