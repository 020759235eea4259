(** The theorems that take the kernel minutes. Their statements use [Game.v] and the definitions here.
    The module [frontier_8] is certs/frontier-8.cert.zst, packed by the build, and so on. *)
From Coq Require Import List Arith.
From Qgt Require Import Game Reflection.
From Qgt Require aigner_6 clique_329 frontier_8 threshold_10.
Import ListNotations.
Local Open Scope nat_scope.

(** A(11) ≥ 329. *)
Theorem clique_329_in_11 : solvable 11 (clique 329).
Proof. apply (clique_by clique_329.data). run_checker. Qed.

(** * Aigner's conjecture fails at k = 6 *)

Definition stars (widths : list nat) : graph := bicliques 0 (map (fun n => (n, 1)) widths).

(** For lists in falling order: the first t entries of [small] never outweigh those of [large]. *)
Definition majorizes (large small : list nat) : Prop :=
  forall t, list_sum (firstn t small) <= list_sum (firstn t large).

Definition N6 : list nat := [64; 63; 57; 57] ++ repeat 42 4 ++ repeat 22 8 ++ repeat 7 16 ++ repeat 1 32.

Theorem aigner_counterexample :
  let forest := [64; 63; 57; 57] ++ repeat 42 4 ++ repeat 22 7 ++ repeat 8 15 in
  solvable 6 (stars N6) /\ majorizes N6 forest /\ ~ solvable 6 (stars forest).
Proof.
  intro forest. split; [|split].
  - apply solvable_by_slots. vm_compute. reflexivity.
  - intro t. apply Nat.leb_le. do 64 (destruct t as [|t]; [vm_compute; reflexivity|]).
    destruct t; vm_compute; reflexivity.
  - apply (unsolvable_by aigner_6.data). run_checker.
Qed.

(** * The paper's tables *)

Theorem frontier_8 : frontier 8
  [256; 255; 248; 242; 231; 225; 214; 206; 198; 189; 182; 174; 168; 161; 155; 150; 144; 139; 135; 130; 126; 122;
   118; 115; 111; 108; 105; 102; 100; 97; 94; 92; 89; 87; 85; 83; 81; 79; 77; 76; 74; 72; 71; 69; 68; 66; 65; 64;
   62; 61; 60; 59; 58; 57; 56].
Proof. apply (frontier_by frontier_8.data). run_checker. Qed.

(** A(0) = 2, A(1) = 2, and so on. *)
Theorem thresholds_to_10 :
  Forall2 threshold [0; 1; 2; 3; 4; 5; 6; 7; 8; 9; 10] [2; 2; 3; 5; 8; 13; 22; 38; 65; 112; 192].
Proof. apply (thresholds_by threshold_10.data [2; 2; 3; 5; 8; 13; 22; 38; 65; 112; 192]). run_checker. Qed.
