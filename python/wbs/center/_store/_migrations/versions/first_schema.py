"""The first schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    """From an empty database."""
    op.create_table(
        "attempts",
        sa.Column("id", _INTEGER, sa.Identity(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("time", _INTEGER, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_attempts"),
    )
    op.create_index("ix_attempts_key", "attempts", ["key"])
    op.create_table(
        "audit",
        sa.Column("id", _INTEGER, sa.Identity(), nullable=False),
        sa.Column("time", _INTEGER, nullable=False),
        sa.Column("user", sa.String(), nullable=False),
        sa.Column("action", sa.String(), nullable=False),
        sa.Column("patient_id", _INTEGER, nullable=True),
        sa.Column("detail", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_audit"),
    )
    op.create_index("ix_audit_patient_id", "audit", ["patient_id"])
    op.create_table(
        "device_events",
        sa.Column("id", _INTEGER, sa.Identity(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("raised", sa.Boolean(), nullable=True),
        sa.Column("device_id", _INTEGER, nullable=False),
        sa.Column("boot", _INTEGER, nullable=False),
        sa.Column("sequence", _INTEGER, nullable=False),
        sa.Column("device_time", _INTEGER, nullable=False),
        sa.Column("patient_id", _INTEGER, nullable=True),
        sa.Column("time", _INTEGER, nullable=False),
        sa.Column("estimated", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.Column("wire", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_device_events"),
        sa.UniqueConstraint(
            "device_id", "boot", "sequence", "device_time", name="uq_device_events_device_id_boot_sequence_device_time"
        ),
    )
    op.create_index("ix_device_events_device_id_kind_time", "device_events", ["device_id", "kind", "time"])
    op.create_table(
        "duties",
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("due", _INTEGER, nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_duties"),
    )
    op.create_table(
        "patients",
        sa.Column("id", _INTEGER, sa.Identity(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("born", sa.String(), nullable=False),
        sa.Column("contacts", sa.String(), nullable=False),
        sa.Column("history", sa.String(), nullable=False),
        sa.Column("medications", sa.String(), nullable=False),
        sa.Column("time_zone", sa.String(), nullable=False),
        sa.Column("limits", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("latitude", sa.Double(), nullable=True),
        sa.Column("longitude", sa.Double(), nullable=True),
        sa.Column("located", _INTEGER, nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_patients"),
    )
    op.create_index("ix_patients_name", "patients", ["name"])
    op.create_table(
        "readings",
        sa.Column("id", _INTEGER, sa.Identity(), nullable=False),
        sa.Column("heart_rate", sa.Double(), nullable=True),
        sa.Column("spo2", sa.Double(), nullable=True),
        sa.Column("systolic", sa.Double(), nullable=True),
        sa.Column("diastolic", sa.Double(), nullable=True),
        sa.Column("qrs", sa.Double(), nullable=True),
        sa.Column("qt", sa.Double(), nullable=True),
        sa.Column("activity", sa.Double(), nullable=True),
        sa.Column("aerobic", sa.Boolean(), nullable=False),
        sa.Column("moving", sa.Boolean(), nullable=False),
        sa.Column("lying", sa.Boolean(), nullable=False),
        sa.Column("cuffless", sa.Boolean(), nullable=False),
        sa.Column("device_id", _INTEGER, nullable=False),
        sa.Column("boot", _INTEGER, nullable=False),
        sa.Column("sequence", _INTEGER, nullable=False),
        sa.Column("device_time", _INTEGER, nullable=False),
        sa.Column("patient_id", _INTEGER, nullable=True),
        sa.Column("time", _INTEGER, nullable=False),
        sa.Column("estimated", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.Column("wire", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_readings"),
        sa.UniqueConstraint(
            "device_id", "boot", "sequence", "device_time", name="uq_readings_device_id_boot_sequence_device_time"
        ),
    )
    op.create_index("ix_readings_patient_id_time", "readings", ["patient_id", "time"])
    op.create_table(
        "strip_pieces",
        sa.Column("id", _INTEGER, sa.Identity(), nullable=False),
        sa.Column("lead", _INTEGER, nullable=False),
        sa.Column("first", _INTEGER, nullable=False),
        sa.Column("device_id", _INTEGER, nullable=False),
        sa.Column("boot", _INTEGER, nullable=False),
        sa.Column("sequence", _INTEGER, nullable=False),
        sa.Column("device_time", _INTEGER, nullable=False),
        sa.Column("patient_id", _INTEGER, nullable=True),
        sa.Column("time", _INTEGER, nullable=False),
        sa.Column("estimated", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.Column("wire", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_strip_pieces"),
        sa.UniqueConstraint(
            "device_id", "boot", "sequence", "device_time", name="uq_strip_pieces_device_id_boot_sequence_device_time"
        ),
    )
    op.create_index("ix_strip_pieces_patient_id_time", "strip_pieces", ["patient_id", "time"])
    op.create_table(
        "users",
        sa.Column("id", _INTEGER, sa.Identity(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("role", sa.String(), nullable=False),
        sa.Column("password_hash", sa.String(), nullable=False),
        sa.Column("disabled", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_users"),
        sa.UniqueConstraint("name", name="uq_users_name"),
    )
    op.create_table(
        "alarms",
        sa.Column("id", _INTEGER, sa.Identity(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("patient_id", _INTEGER, nullable=True),
        sa.Column("device_id", _INTEGER, nullable=True),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("priority", _INTEGER, nullable=False),
        sa.Column("reason", sa.String(), nullable=False),
        sa.Column("time", _INTEGER, nullable=False),
        sa.Column("received", _INTEGER, nullable=False),
        sa.Column("cleared", _INTEGER, nullable=True),
        sa.Column("acknowledged", _INTEGER, nullable=True),
        sa.Column("acknowledged_by", sa.String(), nullable=True),
        sa.Column("resolved", _INTEGER, nullable=True),
        sa.Column("resolved_by", sa.String(), nullable=True),
        sa.Column("note", sa.String(), nullable=False),
        sa.Column("escalation_tried", _INTEGER, nullable=True),
        sa.Column("escalated", _INTEGER, nullable=True),
        sa.ForeignKeyConstraint(["patient_id"], ["patients.id"], name="fk_alarms_patient_id"),
        sa.PrimaryKeyConstraint("id", name="pk_alarms"),
        sa.UniqueConstraint("key", name="uq_alarms_key"),
    )
    op.create_index("ix_alarms_device_id", "alarms", ["device_id"])
    op.create_index("ix_alarms_kind_cleared", "alarms", ["kind", "cleared"])
    op.create_index("ix_alarms_patient_id", "alarms", ["patient_id"])
    op.create_index("ix_alarms_resolved", "alarms", ["resolved"])
    op.create_table(
        "devices",
        sa.Column("id", _INTEGER, autoincrement=False, nullable=False),
        sa.Column("token_hash", sa.String(), nullable=True),
        sa.Column("patient_id", _INTEGER, nullable=True),
        sa.Column("kind", sa.String(), nullable=True),
        sa.Column("battery", _INTEGER, nullable=True),
        sa.Column("last_seen", _INTEGER, nullable=True),
        sa.Column("report_seconds", _INTEGER, nullable=False),
        sa.Column("undated", sa.JSON(none_as_null=True), nullable=True),
        sa.ForeignKeyConstraint(["patient_id"], ["patients.id"], name="fk_devices_patient_id"),
        sa.PrimaryKeyConstraint("id", name="pk_devices"),
        sa.UniqueConstraint("token_hash", name="uq_devices_token_hash"),
    )
    op.create_index("ix_devices_patient_id", "devices", ["patient_id"])
    op.create_table(
        "notes",
        sa.Column("id", _INTEGER, sa.Identity(), nullable=False),
        sa.Column("patient_id", _INTEGER, nullable=False),
        sa.Column("time", _INTEGER, nullable=False),
        sa.Column("user", sa.String(), nullable=False),
        sa.Column("text", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(["patient_id"], ["patients.id"], name="fk_notes_patient_id"),
        sa.PrimaryKeyConstraint("id", name="pk_notes"),
    )
    op.create_index("ix_notes_patient_id", "notes", ["patient_id"])
    op.create_table(
        "sign_ins",
        sa.Column("id", _INTEGER, sa.Identity(), nullable=False),
        sa.Column("token_hash", sa.String(), nullable=False),
        sa.Column("user_id", _INTEGER, nullable=False),
        sa.Column("csrf_token", sa.String(), nullable=False),
        sa.Column("started", _INTEGER, nullable=False),
        sa.Column("expires", _INTEGER, nullable=False),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name="fk_sign_ins_user_id"),
        sa.PrimaryKeyConstraint("id", name="pk_sign_ins"),
        sa.UniqueConstraint("token_hash", name="uq_sign_ins_token_hash"),
    )
    op.create_table(
        "assignments",
        sa.Column("id", _INTEGER, sa.Identity(), nullable=False),
        sa.Column("device_id", _INTEGER, nullable=False),
        sa.Column("patient_id", _INTEGER, nullable=False),
        sa.Column("start", _INTEGER, nullable=False),
        sa.Column("end", _INTEGER, nullable=True),
        sa.ForeignKeyConstraint(["device_id"], ["devices.id"], name="fk_assignments_device_id"),
        sa.ForeignKeyConstraint(["patient_id"], ["patients.id"], name="fk_assignments_patient_id"),
        sa.PrimaryKeyConstraint("id", name="pk_assignments"),
    )
    op.create_index("ix_assignments_device_id", "assignments", ["device_id"])
    op.create_index("ix_assignments_patient_id", "assignments", ["patient_id"])
    op.create_table(
        "commands",
        sa.Column("id", _INTEGER, sa.Identity(), nullable=False),
        sa.Column("device_id", _INTEGER, nullable=False),
        sa.Column("patient_id", _INTEGER, nullable=False),
        sa.Column("summary", sa.String(), nullable=False),
        sa.Column("wire", sa.LargeBinary(), nullable=False),
        sa.Column("user", sa.String(), nullable=False),
        sa.Column("created", _INTEGER, nullable=False),
        sa.Column("state", sa.String(), nullable=False),
        sa.Column("answered", _INTEGER, nullable=True),
        sa.ForeignKeyConstraint(["device_id"], ["devices.id"], name="fk_commands_device_id"),
        sa.ForeignKeyConstraint(["patient_id"], ["patients.id"], name="fk_commands_patient_id"),
        sa.PrimaryKeyConstraint("id", name="pk_commands"),
    )
    op.create_index("ix_commands_device_id_state", "commands", ["device_id", "state"])
    op.create_index("ix_commands_patient_id", "commands", ["patient_id"])
    _protect_audit()


def _protect_audit() -> None:
    refusal = "'the audit log is append-only'"
    if op.get_bind().dialect.name == "sqlite":
        refuse = f"BEGIN SELECT RAISE(ABORT, {refusal}); END"
        op.execute(f"CREATE TRIGGER audit_no_update BEFORE UPDATE ON audit {refuse}")
        op.execute(f"CREATE TRIGGER audit_no_delete BEFORE DELETE ON audit {refuse}")
        taken = "EXISTS (SELECT 1 FROM audit WHERE id = NEW.id)"  # REPLACE deletes without firing the trigger above
        op.execute(f"CREATE TRIGGER audit_no_replace BEFORE INSERT ON audit WHEN {taken} {refuse}")
    else:
        op.execute(f"CREATE FUNCTION audit_refuse() RETURNS trigger LANGUAGE plpgsql AS $$BEGIN RAISE {refusal}; END$$")
        op.execute(
            "CREATE TRIGGER audit_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON audit "
            "FOR EACH STATEMENT EXECUTE FUNCTION audit_refuse()"
        )
