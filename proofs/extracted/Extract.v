(** Extraction to OCaml. Machine integers and vectors become OCaml's own, as defined in [uint63.ml].
    Every other type and function is extracted as it stands. *)
From Coq Require Import Extraction ExtrOcamlBasic.
From Qgt Require Import Check.

Extract Inlined Constant PrimInt63.int => "Uint63.t".
Extract Inlined Constant PrimInt63.add => "Uint63.add".
Extract Inlined Constant PrimInt63.sub => "Uint63.sub".
Extract Inlined Constant PrimInt63.mul => "Uint63.mul".
Extract Inlined Constant PrimInt63.lsl => "Uint63.shift_left".
Extract Inlined Constant PrimInt63.lsr => "Uint63.shift_right".
Extract Inlined Constant PrimInt63.land => "Uint63.logand".
Extract Inlined Constant PrimInt63.lor => "Uint63.logor".
Extract Inlined Constant PrimInt63.eqb => "Uint63.equal".
Extract Inlined Constant PrimInt63.ltb => "Uint63.less".

(* No array is used except as a vector, but extraction still wants a type for them. *)
Extract Constant PArray.array "'a" => "'a Stdlib.Array.t".
Extract Inlined Constant Words.vector => "Uint63.vector".
Extract Inlined Constant PArray.get => "Uint63.get".
Extract Inlined Constant Words.of_list => "Uint63.of_list".

Set Warnings "-extraction-opaque-accessed,-extraction-reserved-identifier".
Extraction "extracted/checker.ml" check.
