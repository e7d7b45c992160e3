import copy
import math
import unittest

from support import OUTSIDE, Case, load, reference

# Lubin's 6-slot machine as Pyleecan would save it.
MACHINE = {
    "__class__": "MachineSIPMSM", "name": "six slots",
    "stator": {"__class__": "LamSlotWind", "Rint": 0.028, "Rext": 0.048, "L1": 0.1,
               "slot": {"__class__": "SlotW22", "Zs": 6, "W0": math.pi / 15, "H0": 0.002,
                        "W2": math.pi / 6, "H2": 0.01},
               "winding": {"qs": 3, "Nlayer": 1, "coil_pitch": 0, "Ntcoil": 1, "wind_mat": None,
                           "conductor": {"__class__": "CondType11", "Wwire": 0.01, "Hwire": 0.01}}},
    "rotor": {"__class__": "LamSlotMag", "Rint": 0.005, "Rext": 0.02,
              "slot": {"__class__": "SlotM11", "Zs": 4, "W0": 0.425 * math.pi, "H0": 0,
                       "Wmag": 0.425 * math.pi, "Hmag": 0.007},
              "magnet": {"mat_type": {"mag": {"Brm20": 1.2, "mur_lin": 1}}}}}


class Import(Case):
    def imported(self, changes=None, status=0):
        machine = copy.deepcopy(MACHINE)
        for path, value in (changes or {}).items():
            *parents, key = path.split(".")
            part = machine
            for parent in parents:
                part = part[parent]
            part[key] = value
        done = self.run_command("import", self.write("machine.json", machine), "-o", "motor.json",
                                "--force", status=status)
        return None if status else load(self.folder / "motor.json"), done.stderr

    def test_a_polar_machine_is_exact(self):
        problem, said = self.imported()
        self.assertNotIn("warning", said)
        self.assertEqual((problem["stator"]["yoke_mm"], problem["rotor"]["yoke_mm"]), (8, 15))
        found = self.metrics("motor.json")
        for name, value in self.metrics(reference("spm-6s4p")).items():
            if name in ("cogging_pp_Nm", "flux_linkage_Wb", "Ld_H"):
                self.assert_close(found[name], value, 1e-4)
        self.assert_close(found["current_rms_A"], 500, 1e-9)

    def test_class_names_in_any_case(self):
        self.assertEqual(self.imported({"__class__": "machinesipmsm"}), self.imported())

    def test_inset_magnets_and_skew(self):
        rotor = self.imported({
            "rotor.Rext": 0.027, "rotor.slot.H0": 0.007, "rotor.slot.W0": 1.5,
            "rotor.skew": {"is_step": True, "Nstep": 3, "rate": 0.5}})[0]["rotor"]
        self.assertEqual((rotor["type"], rotor["skew_deg"], rotor["skew_steps"]), ("inset", 45, 3))
        self.assert_close(rotor["pocket_arc"], 3 / math.pi, 1e-9)

    def test_a_matrix_and_its_changes(self):
        rows = [[7, 0, 0], [-7, 0, 0], [0, 7, 0], [0, -7, 0], [0, 0, 7], [0, 0, -7]]
        winding = self.imported({
            "stator.winding.wind_mat": [[rows]], "stator.winding.is_reverse_wind": True,
            "stator.winding.Nslot_shift_wind": 1,
            "stator.winding.is_permute_B_C": True})[0]["winding"]
        self.assertEqual((winding["turns"], winding["layout"]),
                         (7, [["A", "-B", "B", "-C", "C", "-A"]]))

    def test_a_straight_slot_keeps_its_opening_and_area(self):
        problem, said = self.imported({"stator.slot": {
            "__class__": "SlotW21", "Zs": 6, "W0": 0.004, "H0": 0.001, "H1": 0.002, "W1": 0.012,
            "W2": 0.018, "H2": 0.01}})
        self.assertIn("warning: approximation: the straight-sided SlotW21", said)
        stator = problem["stator"]
        self.assert_close(56 * math.sin(math.radians(stator["opening_deg"] / 2)), 4, 1e-9)
        self.assert_close(math.radians(stator["slot_deg"]) * stator["slot_depth_mm"]
                          * (29 + stator["slot_depth_mm"] / 2), 8 * 2 + 15 * 10, 1e-9)

    def test_refusals_give_the_reason(self):
        for changes, reason in (({"__class__": "MachineIPMSM"}, "buried"),
                                ({"__class__": None}, "not a Pyleecan machine"),
                                ({"stator.slot.__class__": "SlotUD"}, "SlotUD"),
                                ({"stator.L1": None}, "length_mm"),
                                ({"stator.winding.wind_mat": [[[[1, 0, 0]]]]}, "wind_mat")):
            self.assertIn(reason, self.imported(changes, status=2)[1])

    @unittest.skipUnless(OUTSIDE.is_dir(), "Pyleecan's own files are not here")
    def test_pyleecans_own_machines(self):
        exact = {"Benchmark", "SPMSM_001", "SPMSM_002", "SPMSM_003", "SIPMSM_001"}
        approximate = {"SPMSM_015", "SPMSM_020", "SPMSM_skew", "Protean_InWheel"}
        paths = sorted((OUTSIDE / "pyleecan").glob("*.json"))
        self.assertEqual(len(paths), 13)
        for path in paths:
            if path.stem not in exact | approximate:
                self.refused(["import", path], "outside the model")
                continue
            said = self.run_command("import", path, "-o", "motor.json", "--force").stderr
            self.assertEqual("approximation" in said, path.stem in approximate, path)
            self.assertGreater(self.metrics("motor.json")["torque_mean_Nm"], 0)
